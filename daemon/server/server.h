/* The event loop and what hangs on it. Only this folder touches the loop, and nothing in it blocks.
 * Workers reach it through request_finished alone. */
#ifndef KILN_DAEMON_SERVER_SERVER_H
#define KILN_DAEMON_SERVER_SERVER_H

#include <uv.h>

#include "daemon/bake/job.h"
#include "daemon/config.h"

typedef struct Connection Connection;
typedef struct Listener Listener;
typedef struct Request Request;

typedef struct {
    uv_loop_t loop;
    Backends *backends;
    Scheduler *scheduler;
    LIST_HEAD(, Listener) listeners;
    LIST_HEAD(, Connection) connections;
    uv_signal_t stop_signals[2];
    uv_timer_t progress_timer;
    uv_timer_t farewell_timer; /* bounds the wait for clients to read their last results */
    bool stopping;
    size_t open_requests; /* handed to the scheduler and not yet collected */
    int64_t jobs_done;
    int64_t jobs_failed;
    int64_t jobs_cancelled;
    int64_t start_ns;

    uv_async_t finished_signal;
    pthread_mutex_t finished_lock;
    STAILQ_HEAD(, Request) finished;
} Server;

/* Serves until a signal or, for a private daemon, until its client leaves. */
bool server_run(const Config *config, Backends *backends, Error *error);

/* Ends the loop if nothing is left to serve. Call whenever a request or connection has gone. */
void server_check_done(Server *server);

#endif
