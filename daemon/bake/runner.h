/* Running a job's plans. A job has one for each part of its texture, such as a layer or a face.
 * Large parts run one after the other, each spread over all threads in bands. Small ones are a task
 * each, and are planned by the thread that runs them. */
#ifndef KILN_DAEMON_BAKE_RUNNER_H
#define KILN_DAEMON_BAKE_RUNNER_H

#include "daemon/backend/execution.h"

typedef struct {
    /* Set these first. No part is larger than part 0. */
    uint32_t part_count;
    void (*plan_part)(const void *context, uint32_t part, Plan *plan);
    const void *context;

    Plan plan; /* of the part that is running in bands; at first, of part 0 */
    Execution execution;
    Backend *cpu;
    const atomic_bool *cancelled;
    bool one_task_each;
    uint32_t parts_begun;

    pthread_mutex_t lock; /* guards the rest while tasks run */
    Backend *backend;
    uint32_t parts_done;
    int64_t ns[ACCOUNT_COUNT]; /* time in kernels */
    Error backend_error;       /* why the CPU took over */
    Error error;
} Runner;

/* Plans part 0, so that a backend can be chosen by it. */
bool runner_prepare(Runner *runner, Backend *cpu, const atomic_bool *cancelled, Error *error);

/* Call once `backend` is chosen, and whenever all tasks have returned. Gives the number of tasks to
 * run next, or 0 at the end or after a failure. */
uint32_t runner_next_tasks(Runner *runner);

/* Whether those tasks run on the CPU. */
static inline bool runner_uses_cpu(const Runner *runner) {
    return (runner->one_task_each ? runner->backend : runner->execution.backend) == runner->cpu;
}

/* Returns the share of the job that is done. */
double runner_run_task(Runner *runner, uint32_t task);

/* Also for a zeroed one. */
void runner_release(Runner *runner);

#endif
