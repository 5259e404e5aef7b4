/* Listening Unix sockets. */
#ifndef KILN_DAEMON_SERVER_LISTENER_H
#define KILN_DAEMON_SERVER_LISTENER_H

#include "daemon/server/server.h"

/* The socket is its owner's alone. One left by a dead daemon is replaced; a live one is not. */
bool listener_open(Server *server, const struct sockaddr_un *address, Error *error);

/* Also removes the sockets' files. */
void listeners_close(Server *server);

#endif
