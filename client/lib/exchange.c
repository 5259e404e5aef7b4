/* A connection's life: greeting, traffic both ways, and loss. */
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/epoll.h>

#include "client/lib/client.h"
#include "proto/clock.h"

/* Staying below what the daemon takes from one client keeps it reading, so cancels get through. */
enum {
    MOST_SENT_JOBS = 512,
    MOST_SENT_BYTES = 512 << 20,
};

static bool can_start_job(const kiln_client *client) {
    return !TAILQ_EMPTY(&client->queues[QUEUE_UNSENT]) && client->sent_jobs < MOST_SENT_JOBS &&
           client->sent_bytes < MOST_SENT_BYTES;
}

static bool has_more_to_send(const kiln_client *client) {
    return !outbox_is_empty(&client->outbox) || can_start_job(client);
}

static bool watch(kiln_client *client, int operation) {
    struct epoll_event event = {.events = EPOLLIN | (has_more_to_send(client) ? EPOLLOUT : 0)};
    return epoll_ctl(client->epoll, operation, client->link.socket, &event) == 0;
}

void client_watch(kiln_client *client) {
    watch(client, EPOLL_CTL_MOD);
}

bool client_wait(kiln_client *client, int64_t deadline_ns) {
    const int64_t left_ns = deadline_ns - clock_ns();
    if (deadline_ns >= 0 && left_ns <= 0) {
        return false;
    }
    struct pollfd socket = {.fd = client->link.socket,
                            .events = has_more_to_send(client) ? POLLIN | POLLOUT : POLLIN};
    poll(&socket, 1, deadline_ns < 0 ? -1 : (int)((left_ns + NS_PER_MS - 1) / NS_PER_MS));
    return true;
}

/* Returns the signal that ended a private daemon, if one did. */
static int close_connection(kiln_client *client, bool is_sound) {
    if (client->link.socket >= 0) {
        watch(client, EPOLL_CTL_DEL);
    }
    frame_reset(&client->reader);
    outbox_reset(&client->outbox);
    client->greeted = false;
    return link_close(&client->link, is_sound);
}

void client_disconnect(kiln_client *client) {
    close_connection(client, true);
}

static void lose_connection(kiln_client *client, bool is_sound, Error *error) {
    const int signal = close_connection(client, is_sound && error->code != ERROR_PROTOCOL);
    if (signal) {
        error_set(error, ERROR_CONNECTION, "the daemon died: %s", strsignal(signal));
    }
    error_prefix(error, client->link.name);
    client_fail_unfinished(client, error);
}

/* A failed send is left for the receiving side to report, after any last words from the daemon. */
void client_send(kiln_client *client) {
    while (outbox_flush(&client->outbox, client->link.socket) == 0 && can_start_job(client)) {
        kiln_job *job = TAILQ_FIRST(&client->queues[QUEUE_UNSENT]);
        if (outbox_start_job(&client->outbox, job)) {
            client_enqueue(client, job, QUEUE_SENT);
        } else {
            client_fail_job(job);
        }
    }
    client_watch(client);
}

void client_exchange(kiln_client *client) {
    Error error;
    if (client->link.socket < 0) {
        return;
    }
    client_send(client);
    if (client_receive(client, &error)) {
        client_watch(client); /* answers make room for more jobs */
    } else {
        lose_connection(client, true, &error);
    }
}

static bool begin_greeting(kiln_client *client, Error *error) {
    if (!outbox_start_message(&client->outbox, message_hello())) {
        return FAIL_MEMORY(error);
    }
    outbox_flush(&client->outbox, client->link.socket);
    return watch(client, EPOLL_CTL_ADD) ||
           FAIL(error, ERROR_CONNECTION, "cannot watch the socket: %s", strerror(errno));
}

bool client_connect(kiln_client *client, Error *error) {
    if (!client_is_busy(client)) {
        client_exchange(client); /* notices a daemon that has gone since the last job */
    }
    if (client->link.socket >= 0) {
        return true;
    }
    if (!link_open(&client->link, &client->settings, error)) {
        return false;
    }
    const int64_t deadline_ns = clock_ns() + (int64_t)CONNECT_TIMEOUT_S * 1000 * NS_PER_MS;
    bool in_time = true;
    bool going = begin_greeting(client, error);
    while (going && !client->greeted) {
        in_time = client_wait(client, deadline_ns);
        going = in_time ? client_receive(client, error)
                        : FAIL(error, ERROR_CONNECTION, "no greeting within %d seconds",
                               CONNECT_TIMEOUT_S);
    }
    if (!going) {
        lose_connection(client, in_time, error);
    }
    return going;
}
