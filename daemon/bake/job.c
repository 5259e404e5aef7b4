#include "daemon/bake/job.h"

#include <stdlib.h>

#include "daemon/bake/inputs.h"
#include "daemon/bake/kinds.h"
#include "daemon/bake/report.h"
#include "proto/clock.h"

static bool (*const PREPARE[KIND_COUNT])(Job *job) = {
    [KIND_BAKE] = prepare_bake,
    [KIND_INFO] = prepare_info,
};

static BackendChoice backend_choice(const Job *job) {
    return (BackendChoice)options_get(&job->options, OPTION_BACKEND);
}

static void prepare(Job *job) {
    job->bake = calloc(1, sizeof *job->bake);
    if (!job->bake) {
        (void)FAIL_MEMORY(&job->error);
        return;
    }
    job->bake->start_ns = clock_ns();
    job->bake->backend = job->backends->settings.cpu;
    if (PREPARE[job->options.kind](job) && job->bake->plan.failed) {
        (void)FAIL_MEMORY(&job->error);
    }
}

static void choose_backend(Job *job) {
    Error trouble = {0};
    job->bake->backend =
        backends_choose(job->backends, backend_choice(job), &job->bake->plan, &trouble);
    if (!job->bake->backend) {
        job->error = trouble;
    } else if (trouble.code) {
        report_fallback(job, &trouble);
    }
}

static void run_band(Job *job, uint32_t index) {
    const float done = (float)execution_run_band(&job->bake->execution, index);
    float known = job->progress;
    while (known < done && !atomic_compare_exchange_weak(&job->progress, &known, done)) {
    }
}

static void run_task(Work *work, uint32_t task) {
    Job *job = (Job *)work;
    if (job->state == JOB_RUNNING) {
        run_band(job, task);
    } else if (job->cancelled) {
        error_set(&job->error, ERROR_CANCELLED, "cancelled");
    } else if (job->state == JOB_PREPARING) {
        prepare(job);
    } else {
        choose_backend(job);
    }
}

static void release_bake(Job *job) {
    if (job->bake) {
        execution_release(&job->bake->execution);
        plan_release(&job->bake->plan);
        free(job->bake->file.bytes.data);
        free(job->bake);
        job->bake = NULL;
    }
    inputs_release(job);
}

static void conclude(Job *job) {
    Bake *bake = job->bake;
    job->error = bake->execution.error;
    if (bake->execution.backend_error.code) {
        report_fallback(job, &bake->execution.backend_error);
    }
    if (!job->error.code && report_bake(job)) {
        job->result = bake->file.bytes;
        bake->file.bytes = (Bytes){0};
    }
}

static Phase next_stage(Job *job) {
    Bake *bake = job->bake;
    Backend *cpu = job->backends->settings.cpu;
    if (job->state != JOB_RUNNING) {
        job->state = JOB_RUNNING;
        execution_init(&bake->execution, &bake->plan, bake->backend, cpu, &job->cancelled);
    }
    const uint32_t bands = execution_next_stage(&bake->execution);
    if (bands == 0) {
        conclude(job);
    }
    return (Phase){bands, bake->execution.backend == cpu ? CREW_CPU : CREW_DEVICE};
}

static Phase next_phase(Work *work) {
    Job *job = (Job *)work;
    Phase phase = {0, CREW_CPU};
    if (!job->error.code && !job->report) {
        if (job->state == JOB_PREPARING &&
            backends_consider_device(job->backends, backend_choice(job), &job->bake->plan)) {
            job->state = JOB_CHOOSING_BACKEND;
            return (Phase){1, CREW_DEVICE};
        }
        phase = next_stage(job);
    }
    if (phase.tasks == 0) {
        release_bake(job);
    }
    return phase;
}

void job_init(Job *job, Backends *backends, void (*finish)(Work *work)) {
    job->work = (Work){.run_task = run_task, .next_phase = next_phase, .finish = finish};
    job->backends = backends;
    job->failed_input = NO_INPUT;
}

void job_start(Job *job, Scheduler *scheduler) {
    job->work.main_crew = backend_choice(job) == BACKEND_VULKAN ? CREW_DEVICE : CREW_CPU;
    scheduler_add(scheduler, &job->work);
}

void job_release(Job *job) {
    release_bake(job);
    free(job->inputs);
    free(job->result.data);
    json_decref(job->report);
    json_decref(job->warnings);
}
