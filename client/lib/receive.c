/* Reading the daemon's frames. */
#include <errno.h>
#include <sys/socket.h>

#include "client/lib/client.h"

/* NULL for a job that has been freed. */
static kiln_job *job_of_frame(const kiln_client *client) {
    const int64_t id = message_id(client->reader.header);
    kiln_job *job = TAILQ_FIRST(&client->queues[QUEUE_SENT]);
    while (job && job->id != id) {
        job = TAILQ_NEXT(job, link);
    }
    return job;
}

static void take_error(kiln_job *job, const json_t *header) {
    const int64_t input = message_read_error(header, &job->error);
    const bool about_input = input >= 0 && (size_t)input < job->input_count;
    const char *file = about_input            ? job->inputs[input].path
                       : input == GRAPH_INPUT ? job->graph_path
                                              : job->output;
    if (file) {
        error_prefix(&job->error, file);
    }
    client_fail_job(job);
}

static void take_result(kiln_client *client, kiln_job *job) {
    FrameReader *reader = &client->reader;
    if (job->cancelled || !reader->payload.data) {
        (void)(job->cancelled ? FAIL(&job->error, ERROR_CANCELLED, "cancelled")
                              : FAIL_MEMORY(&job->error));
        client_fail_job(job);
        return;
    }
    job_end_with_result(job, json_object_get(reader->header, "report"), reader->payload);
    reader->payload.data = NULL;
    client_enqueue(client, job, QUEUE_FINISHED);
}

/* Types of frame from a later release are passed over. */
static bool take_frame(kiln_client *client, Error *error) {
    const json_t *header = client->reader.header;
    if (message_is(header, "error") && message_id(header) == NO_JOB) {
        message_read_error(header, error);
        return false;
    }
    if (!client->greeted) {
        client->greeted = message_check_hello(header, error);
        return client->greeted;
    }
    kiln_job *job = job_of_frame(client);
    if (job && job->error.code && (message_is(header, "result") || message_is(header, "error"))) {
        client_fail_job(job); /* one of its files could not be sent whole */
    } else if (job && message_is(header, "result")) {
        take_result(client, job);
    } else if (job && message_is(header, "error")) {
        take_error(job, header);
    } else if (job && message_is(header, "progress") && job->on_progress) {
        job->on_progress(job, json_number_value(json_object_get(header, "done")));
    }
    return true;
}

static bool take_bytes(kiln_client *client, size_t count, Error *error) {
    FrameReader *reader = &client->reader;
    for (FrameEvent event = frame_advance(reader, count, error); event != FRAME_NEEDS_BYTES;
         event = frame_advance(reader, 0, error)) {
        if (event == FRAME_HAS_HEADER && job_of_frame(client)) {
            frame_keep_payload(reader); /* take_result notices if there was no room */
        }
        if (event == FRAME_MALFORMED || (event == FRAME_COMPLETE && !take_frame(client, error))) {
            return false;
        }
    }
    return true;
}

bool client_receive(kiln_client *client, Error *error) {
    for (;;) {
        const Bytes space = frame_space(&client->reader);
        const ssize_t count = recv(client->link.socket, space.data, space.size, MSG_DONTWAIT);
        if (count < 0 && errno == EAGAIN) {
            return true;
        }
        if (count <= 0) {
            return FAIL(error, ERROR_CONNECTION, "the daemon closed the connection");
        }
        if (!take_bytes(client, (size_t)count, error)) {
            return false;
        }
    }
}
