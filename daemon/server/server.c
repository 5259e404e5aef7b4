#include "daemon/server/server.h"

#include <signal.h>

#include "daemon/backend/vulkan/vulkan.h"
#include "daemon/log.h"
#include "daemon/server/connection.h"
#include "daemon/server/listener.h"
#include "daemon/server/request.h"
#include "proto/clock.h"

enum {
    FAREWELL_MS = 5000
};

static void close_connections(Server *server) {
    while (!LIST_EMPTY(&server->connections)) {
        connection_close(LIST_FIRST(&server->connections));
    }
}

static void on_farewell_over(uv_timer_t *timer) {
    close_connections(timer->loop->data);
}

static void close_handle(uv_handle_t *handle, void *unused) {
    (void)unused;
    if (!uv_is_closing(handle)) {
        uv_close(handle, NULL);
    }
}

void server_check_done(Server *server) {
    if (server->open_requests > 0 || !LIST_EMPTY(&server->listeners)) {
        return;
    }
    if (LIST_EMPTY(&server->connections)) {
        uv_walk(&server->loop, close_handle, NULL);
    } else if (server->stopping && !uv_is_active((uv_handle_t *)&server->farewell_timer)) {
        uv_timer_start(&server->farewell_timer, on_farewell_over, FAREWELL_MS, 0);
    }
}

/* The first signal lets accepted jobs finish; a second one cancels them. */
static void on_stop_signal(uv_signal_t *handle, int number) {
    (void)number;
    Server *server = handle->loop->data;
    if (server->stopping) {
        close_connections(server);
        return;
    }
    log_note("stopping after %zu jobs; signal again to cancel them", server->open_requests);
    server->stopping = true;
    listeners_close(server);
    for (Connection *next = LIST_FIRST(&server->connections); next;) {
        Connection *connection = next;
        next = LIST_NEXT(connection, link);
        connection_update(connection);
    }
    server_check_done(server);
}

static int open_handles(Server *server) {
    static const int SIGNALS[] = {SIGTERM, SIGINT};
    uv_timer_init(&server->loop, &server->progress_timer);
    uv_timer_init(&server->loop, &server->farewell_timer);
    int status = uv_async_init(&server->loop, &server->finished_signal, requests_collect);
    for (size_t i = 0; i < COUNT_OF(SIGNALS) && !status; i++) {
        status = uv_signal_init(&server->loop, &server->stop_signals[i]);
        if (!status) {
            status = uv_signal_start(&server->stop_signals[i], on_stop_signal, SIGNALS[i]);
        }
    }
    return status;
}

static bool start(Server *server, const Config *config, Error *error) {
    const int status = open_handles(server);
    if (status) {
        return FAIL(error, ERROR_INTERNAL, "cannot set up the event loop: %s", uv_strerror(status));
    }
    server->scheduler = scheduler_new(config->threads, VULKAN_SLOTS);
    if (!server->scheduler) {
        return FAIL(error, ERROR_INTERNAL, "cannot start a thread");
    }
    for (size_t i = 0; i < config->listen_count; i++) {
        if (!listener_open(server, &config->listen[i], error)) {
            return false;
        }
    }
    return config->client_fd < 0 || connection_adopt(server, config->client_fd, error);
}

bool server_run(const Config *config, Backends *backends, Error *error) {
    Server server = {
        .backends = backends, .start_ns = clock_ns(), .finished_lock = PTHREAD_MUTEX_INITIALIZER};
    STAILQ_INIT(&server.finished);
    const int status = uv_loop_init(&server.loop);
    if (status) {
        return FAIL(error, ERROR_INTERNAL, "cannot make an event loop: %s", uv_strerror(status));
    }
    server.loop.data = &server;
    const bool started = start(&server, config, error);
    if (!started) {
        listeners_close(&server);
        server_check_done(&server);
    }
    uv_run(&server.loop, UV_RUN_DEFAULT);
    if (server.scheduler) {
        scheduler_free(server.scheduler);
    }
    uv_loop_close(&server.loop);
    pthread_mutex_destroy(&server.finished_lock);
    return started;
}
