/* Moving jobs between a client's queues. */
#include <sys/eventfd.h>

#include "client/lib/client.h"

void client_release_job(kiln_job *job) {
    kiln_client *client = job->client;
    TAILQ_REMOVE(&client->queues[job->queue], job, link);
    outbox_forget(&client->outbox, job);
    job->client = NULL;
    if (job->queue == QUEUE_FINISHED && TAILQ_EMPTY(&client->queues[QUEUE_FINISHED])) {
        eventfd_t rings = 0;
        eventfd_read(client->doorbell, &rings);
    }
}

void client_enqueue(kiln_client *client, kiln_job *job, JobQueue queue) {
    if (job->client) {
        TAILQ_REMOVE(&client->queues[job->queue], job, link);
    }
    job->client = client;
    job->queue = queue;
    TAILQ_INSERT_TAIL(&client->queues[queue], job, link);
    if (queue == QUEUE_FINISHED) {
        outbox_forget(&client->outbox, job); /* a daemon may refuse a job before it has all of it */
        eventfd_write(client->doorbell, 1);
    }
}

void client_fail_job(kiln_job *job) {
    job_end_in_error(job);
    client_enqueue(job->client, job, QUEUE_FINISHED);
}

void client_fail_unfinished(kiln_client *client, const Error *error) {
    for (JobQueue queue = 0; queue < QUEUE_FINISHED; queue++) {
        while (!TAILQ_EMPTY(&client->queues[queue])) {
            kiln_job *job = TAILQ_FIRST(&client->queues[queue]);
            job->error = *error;
            client_fail_job(job);
        }
    }
}

bool client_is_busy(const kiln_client *client) {
    return !TAILQ_EMPTY(&client->queues[QUEUE_UNSENT]) || !TAILQ_EMPTY(&client->queues[QUEUE_SENT]);
}
