/* The answer to a status frame. */
#ifndef KILN_DAEMON_SERVER_STATUS_H
#define KILN_DAEMON_SERVER_STATUS_H

#include "daemon/server/server.h"

json_t *status_report(Server *server);

#endif
