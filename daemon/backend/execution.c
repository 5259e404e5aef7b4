#include "daemon/backend/execution.h"

#include <stdlib.h>

void execution_init(Execution *execution, Plan *plan, Backend *backend, Backend *fallback,
                    const atomic_bool *cancelled) {
    *execution = (Execution){.plan = plan,
                             .backend = backend,
                             .fallback = fallback,
                             .cancelled = cancelled,
                             .lock = PTHREAD_MUTEX_INITIALIZER};
}

/* Frees the surfaces that no pass from `first_pass` on reads. */
static void free_dead_surfaces(Execution *execution, int32_t first_pass) {
    Plan *plan = execution->plan;
    for (SurfaceId id = 1; id <= plan->surface_count; id++) {
        if (execution->allocated[id] && !plan_reads(plan, first_pass, plan->pass_count, id)) {
            free(plan->surfaces[id].data);
            plan->surfaces[id].data = NULL;
            execution->allocated[id] = false;
        }
    }
}

static bool allocate_outputs(Execution *execution) {
    for (SurfaceId id = 1; id <= execution->plan->surface_count; id++) {
        Surface *surface = &execution->plan->surfaces[id];
        if (execution->stage.roles[id] == ROLE_OUTPUT && !surface->data) {
            surface->data = memory_allocate(surface->row_bytes * (size_t)surface->rows);
            if (!surface->data) {
                return FAIL_MEMORY(&execution->error);
            }
            execution->allocated[id] = true;
        }
    }
    return true;
}

uint32_t execution_next_stage(Execution *execution) {
    const int32_t first_pass = execution->stage.end_pass;
    free_dead_surfaces(execution, first_pass);
    if (execution->backend_error.code) {
        execution->backend = execution->fallback;
    }
    if (execution->error.code || first_pass == execution->plan->pass_count) {
        return 0;
    }
    execution->bands_done = 0;
    cut_stage(&execution->stage, execution->plan, first_pass, &execution->backend->limits);
    return allocate_outputs(execution) ? execution->stage.band_count : 0;
}

/* The backend for the next band, or NULL once the plan has failed. */
static Backend *current_backend(Execution *execution) {
    pthread_mutex_lock(&execution->lock);
    Backend *backend = execution->backend_error.code ? execution->fallback : execution->backend;
    if (atomic_load(execution->cancelled)) {
        error_set(&execution->error, ERROR_CANCELLED, "cancelled");
    }
    const bool failed = execution->error.code != ERROR_NONE;
    pthread_mutex_unlock(&execution->lock);
    return failed ? NULL : backend;
}

static void record_failure(Execution *execution, const Backend *backend, const Error *error) {
    const bool can_fall_back =
        execution->fallback && backend != execution->fallback && error->code != ERROR_CANCELLED;
    pthread_mutex_lock(&execution->lock);
    *(can_fall_back ? &execution->backend_error : &execution->error) = *error;
    pthread_mutex_unlock(&execution->lock);
}

static double record_band(Execution *execution, const BandRun *run) {
    const Stage *stage = &execution->stage;
    pthread_mutex_lock(&execution->lock);
    for (Account account = 0; account < ACCOUNT_COUNT; account++) {
        execution->ns[account] += run->ns[account];
    }
    const double stage_share = (double)++execution->bands_done / stage->band_count;
    pthread_mutex_unlock(&execution->lock);
    const double done = plan_cost(stage->plan, 0, stage->first_pass) +
                        plan_cost(stage->plan, stage->first_pass, stage->end_pass) * stage_share;
    return done / plan_cost(stage->plan, 0, stage->plan->pass_count);
}

double execution_run_band(Execution *execution, uint32_t index) {
    Band band;
    band_init(&band, &execution->stage, index);
    for (Backend *backend; (backend = current_backend(execution));) {
        BandRun run = {.band = &band, .cancelled = execution->cancelled};
        if (backend->run_band(backend, &run)) {
            return record_band(execution, &run);
        }
        record_failure(execution, backend, &run.error);
    }
    return 0;
}

void execution_run_all(Execution *execution) {
    for (uint32_t bands; (bands = execution_next_stage(execution));) {
        for (uint32_t i = 0; i < bands; i++) {
            execution_run_band(execution, i);
        }
    }
}

void execution_release(Execution *execution) {
    if (execution->plan) {
        free_dead_surfaces(execution, execution->plan->pass_count);
        pthread_mutex_destroy(&execution->lock);
        execution->plan = NULL;
    }
}

bool execute_plan(Plan *plan, Backend *backend, Error *error) {
    static const atomic_bool never_cancelled = false;
    if (plan->failed) {
        return FAIL_MEMORY(error);
    }
    Execution execution;
    execution_init(&execution, plan, backend, NULL, &never_cancelled);
    execution_run_all(&execution);
    *error = execution.error;
    execution_release(&execution);
    return error->code == ERROR_NONE;
}
