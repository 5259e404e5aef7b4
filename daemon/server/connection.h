/* One client's stream of frames. */
#ifndef KILN_DAEMON_SERVER_CONNECTION_H
#define KILN_DAEMON_SERVER_CONNECTION_H

#include "daemon/server/server.h"
#include "proto/frame.h"

struct Connection {
    uv_pipe_t pipe;
    Server *server;
    LIST_ENTRY(Connection) link;
    FrameReader reader;
    bool greeted;
    bool reading;
    bool overdrawn;    /* it asked for more while it had no room, and must wait until it has */
    Request *arriving; /* accepted, and waiting for its payload */
    LIST_HEAD(, Request) requests;
    size_t request_count;
    size_t request_bytes;
    size_t unsent_frames;
};

void connection_accept(Server *server, uv_stream_t *listener);

/* Serves a socket that is already connected. */
bool connection_adopt(Server *server, int fd, Error *error);

/* Takes over the header and the payload's data. If the header is NULL or the frame cannot be
 * queued, the connection closes, since its client would wait for ever. */
void connection_send(Connection *connection, json_t *header, Bytes payload);

/* Call when its load has changed: pauses or resumes reading, or closes it if the server is
 * stopping and owes it nothing. */
void connection_update(Connection *connection);

/* Closes a connection whose client has left while it was not being read. */
void connection_check_alive(Connection *connection);

/* Cancels its jobs. The memory stays valid until the loop's next turn. */
void connection_close(Connection *connection);

#endif
