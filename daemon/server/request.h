/* A submitted job, from its frame to its answer. */
#ifndef KILN_DAEMON_SERVER_REQUEST_H
#define KILN_DAEMON_SERVER_REQUEST_H

#include "daemon/server/server.h"

/* Checks a submit header. A refusal is sent at once, and the payload is then skipped unread. */
void request_begin(Connection *connection, int64_t id, const json_t *header);

/* Starts the request, if any, whose payload has just arrived. */
void request_complete(Connection *connection);

Request *request_find(const Connection *connection, int64_t id);

/* An unknown id is no error: the job may just have finished. */
void request_cancel(Connection *connection, int64_t id);

/* Cancels all of a departing client's jobs. */
void requests_abandon(Connection *connection);

/* Answers the requests that workers have finished. */
void requests_collect(uv_async_t *signal);

#endif
