#include <semaphore.h>

#include "daemon/scheduler/scheduler.h"
#include "tests/benchmarks/module.h"

typedef struct {
    Work work;
    Execution execution;
    bool has_begun;
    sem_t finished;
} Run;

static void run_task(Work *work, uint32_t task) {
    Run *run = (Run *)work;
    if (run->has_begun) {
        execution_run_band(&run->execution, task);
    }
}

static Phase next_phase(Work *work) {
    Run *run = (Run *)work;
    run->has_begun = true;
    return (Phase){execution_next_stage(&run->execution), CREW_CPU};
}

static void finish(Work *work) {
    sem_post(&((Run *)work)->finished);
}

bool run_on_two_threads(Plan *plan, const char *isa_name) {
    static const atomic_bool never_cancelled = false;
    static Scheduler *scheduler;
    scheduler = scheduler ? scheduler : scheduler_new(2, 1);
    Backend *cpu = shared_cpu(isa_name, 2);
    bool done = scheduler && cpu && !plan->failed;
    if (done) {
        Run run = {.work = {.run_task = run_task, .next_phase = next_phase, .finish = finish}};
        sem_init(&run.finished, 0, 0);
        execution_init(&run.execution, plan, cpu, NULL, &never_cancelled);
        scheduler_add(scheduler, &run.work);
        while (sem_wait(&run.finished) != 0) {
        }
        done = run.execution.error.code == ERROR_NONE;
        execution_release(&run.execution);
        sem_destroy(&run.finished);
    }
    plan_release(plan);
    return done;
}
