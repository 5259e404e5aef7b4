/* What the library knows about a client. */
#ifndef KILN_CLIENT_LIB_CLIENT_H
#define KILN_CLIENT_LIB_CLIENT_H

#include "client/lib/job.h"
#include "client/lib/link.h"
#include "client/lib/outbox.h"
#include "proto/frame.h"

struct kiln_client {
    LinkSettings settings;
    Link link;
    bool greeted;
    FrameReader reader;
    Outbox outbox;
    int epoll;    /* watches the socket and `doorbell` */
    int doorbell; /* readable while there is a finished job */
    TAILQ_HEAD(, kiln_job) queues[QUEUE_COUNT];
    size_t sent_jobs; /* in QUEUE_SENT, and their inputs' size */
    size_t sent_bytes;
    int64_t last_id;
    Error error;
};

/* queues.c */
void client_enqueue(kiln_client *client, kiln_job *job, JobQueue queue);
/* Takes the job out of its client's hands. */
void client_release_job(kiln_job *job);
/* Ends a submitted job in the error that it holds. */
void client_fail_job(kiln_job *job);
void client_fail_unfinished(kiln_client *client, const Error *error);
bool client_is_busy(const kiln_client *client);

/* exchange.c */
bool client_connect(kiln_client *client, Error *error);
void client_disconnect(kiln_client *client);
/* Neither waits for the socket. The first only sends, and needs a connection. */
void client_send(kiln_client *client);
void client_exchange(kiln_client *client);
/* Makes the descriptor report the socket's room for writing only while there is more to send. */
void client_watch(kiln_client *client);
/* Waits for the socket. False once `deadline_ns` has passed; a negative one never does. */
bool client_wait(kiln_client *client, int64_t deadline_ns);

/* receive.c. False if the connection is lost or broken. */
bool client_receive(kiln_client *client, Error *error);

#endif
