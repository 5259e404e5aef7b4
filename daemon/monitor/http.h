/* /metrics, /healthz and /readyz: one short request for each connection. */
#ifndef KILN_DAEMON_MONITOR_HTTP_H
#define KILN_DAEMON_MONITOR_HTTP_H

#include "daemon/server/server.h"

/* Takes over the socket. */
void http_serve(Server *server, int fd);

/* Those whose time is up at `now`. */
void http_drop_visitors(Server *server, int64_t now);

#endif
