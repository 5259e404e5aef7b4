#include "daemon/server/request.h"

#include <stdlib.h>

#include "daemon/server/connection.h"
#include "daemon/server/submission.h"

enum {
    PROGRESS_MS = 50
};

struct Request {
    Job job;
    Server *server;
    Connection *connection; /* NULL once the client has left */
    int64_t id;
    size_t payload_bytes;
    bool wants_progress;
    float progress_sent;
    LIST_ENTRY(Request) link;
    STAILQ_ENTRY(Request) finished_link;
};

static void request_free(Request *request) {
    if (request) {
        job_release(&request->job);
        free(request);
    }
}

/* On a worker thread. The signal is sent under the lock, or the loop might collect the last request
 * and close the signal's handle first. */
static void request_finished(Work *work) {
    Request *request = (Request *)work;
    Server *server = request->server;
    pthread_mutex_lock(&server->finished_lock);
    STAILQ_INSERT_TAIL(&server->finished, request, finished_link);
    uv_async_send(&server->finished_signal);
    pthread_mutex_unlock(&server->finished_lock);
}

static bool accept_request(Connection *connection, Request *request, const json_t *header) {
    Job *job = &request->job;
    if (connection->server->stopping) {
        return FAIL(&job->error, ERROR_CONNECTION, "the daemon is stopping");
    }
    return submission_read(header, connection->reader.payload.size, job) &&
           (frame_keep_payload(&connection->reader) || FAIL_MEMORY(&job->error));
}

void request_begin(Connection *connection, int64_t id, const json_t *header) {
    Request *request = calloc(1, sizeof *request);
    if (!request) {
        connection_close(connection);
        return;
    }
    job_init(&request->job, connection->server->backends, request_finished);
    request->server = connection->server;
    request->id = id;
    request->wants_progress = json_is_true(json_object_get(header, "progress"));
    if (accept_request(connection, request, header)) {
        connection->arriving = request;
        return;
    }
    connection->server->jobs_failed++;
    connection_send(connection, message_error(id, &request->job.error, request->job.failed_input),
                    (Bytes){0});
    request_free(request);
}

static void send_progress(Connection *connection) {
    /* A failed send empties the list, which ends the loop. */
    for (Request *request = LIST_FIRST(&connection->requests); request && request->connection;
         request = LIST_NEXT(request, link)) {
        const float progress = request->job.progress;
        if (request->wants_progress && progress > request->progress_sent) {
            request->progress_sent = progress;
            json_t *done = json_real((double)(int32_t)(progress * 1000) / 1000);
            connection_send(connection,
                            message_with(message_new("progress", request->id), "done", done),
                            (Bytes){0});
        }
    }
}

static void on_progress_due(uv_timer_t *timer) {
    Server *server = timer->loop->data;
    for (Connection *next = LIST_FIRST(&server->connections); next;) {
        Connection *connection = next;
        next = LIST_NEXT(connection, link);
        if (connection->unsent_frames == 0) {
            send_progress(connection);
        }
        connection_check_alive(connection);
    }
    if (server->open_requests == 0) {
        uv_timer_stop(timer);
    }
}

void request_complete(Connection *connection) {
    Request *request = connection->arriving;
    Server *server = connection->server;
    if (!request) {
        return;
    }
    connection->arriving = NULL;
    request->connection = connection;
    request->job.payload = connection->reader.payload;
    request->payload_bytes = request->job.payload.size;
    connection->reader.payload.data = NULL;
    LIST_INSERT_HEAD(&connection->requests, request, link);
    connection->request_count++;
    connection->request_bytes += request->payload_bytes;
    server->open_requests++;
    uv_timer_stop(&server->farewell_timer);
    if (!uv_is_active((uv_handle_t *)&server->progress_timer)) {
        uv_timer_start(&server->progress_timer, on_progress_due, PROGRESS_MS, PROGRESS_MS);
    }
    job_start(&request->job, server->scheduler);
}

Request *request_find(const Connection *connection, int64_t id) {
    Request *request = LIST_FIRST(&connection->requests);
    while (request && request->id != id) {
        request = LIST_NEXT(request, link);
    }
    return request;
}

static void cancel(Request *request) {
    request->job.cancelled = true;
    scheduler_hurry(request->server->scheduler, &request->job.work);
}

void request_cancel(Connection *connection, int64_t id) {
    Request *request = request_find(connection, id);
    if (request) {
        cancel(request);
    }
}

static void detach(Request *request) {
    LIST_REMOVE(request, link);
    request->connection->request_count--;
    request->connection->request_bytes -= request->payload_bytes;
    request->connection = NULL;
}

void requests_abandon(Connection *connection) {
    request_free(connection->arriving);
    connection->arriving = NULL;
    while (!LIST_EMPTY(&connection->requests)) {
        Request *request = LIST_FIRST(&connection->requests);
        detach(request);
        cancel(request);
    }
}

static void answer(Request *request) {
    Connection *connection = request->connection;
    Job *job = &request->job;
    detach(request);
    json_t *header = job->error.code ? message_error(request->id, &job->error, job->failed_input)
                                     : message_with(message_new("result", request->id), "report",
                                                    json_incref(job->report));
    connection_send(connection, header, job->result);
    job->result = (Bytes){0};
    connection_update(connection);
}

static Request *next_finished(Server *server) {
    pthread_mutex_lock(&server->finished_lock);
    Request *request = STAILQ_FIRST(&server->finished);
    if (request) {
        STAILQ_REMOVE_HEAD(&server->finished, finished_link);
    }
    pthread_mutex_unlock(&server->finished_lock);
    return request;
}

void requests_collect(uv_async_t *signal) {
    Server *server = signal->loop->data;
    for (Request *request; (request = next_finished(server));) {
        const ErrorCode code = request->job.error.code;
        server->jobs_done += code == ERROR_NONE;
        server->jobs_cancelled += code == ERROR_CANCELLED;
        server->jobs_failed += code != ERROR_NONE && code != ERROR_CANCELLED;
        if (request->connection) {
            answer(request);
        }
        request_free(request);
        server->open_requests--;
    }
    server_check_done(server);
}
