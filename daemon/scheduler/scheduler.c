#include "daemon/scheduler/scheduler.h"

#include <pthread.h>
#include <stdlib.h>

enum {
    /* Kernels keep their tiles on the stack, and some drivers compile shaders on it. */
    STACK_BYTES = 8 << 20,
    /* Work admitted beyond a crew's threads, so that one piece can start as another ends. */
    SPARE_ADMISSIONS = 3,
};

TAILQ_HEAD(WorkQueue, Work);

typedef struct {
    Scheduler *scheduler;
    struct WorkQueue ready; /* work with tasks that no one has started */
    pthread_cond_t wake;
    pthread_t *threads;
    uint32_t thread_count;
    uint32_t most_threads;
    uint32_t idle;
    struct WorkQueue waiting; /* these two go by main_crew */
    uint32_t admitted;
} Team;

struct Scheduler {
    pthread_mutex_t lock; /* guards everything, and each Work's private fields */
    Team teams[CREW_COUNT];
    WorkCounts counts;
    bool stopping;
};

static void *worker_main(void *argument);

static void call_worker(Team *team) {
    if (team->idle > 0) {
        pthread_cond_signal(&team->wake);
    } else if (team->thread_count < team->most_threads && !team->scheduler->stopping) {
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        team->thread_count +=
            pthread_create(&team->threads[team->thread_count], &attributes, worker_main, team) == 0;
        pthread_attr_destroy(&attributes);
    }
}

/* `caller` is the team of a worker that will look for a task next, if there is one. */
static void start_phase(Scheduler *scheduler, Work *work, Phase phase, const Team *caller) {
    Team *team = &scheduler->teams[phase.crew];
    if (team != caller) {
        call_worker(team);
    }
    if (team->thread_count == 0) {
        team = &scheduler->teams[CREW_CPU]; /* the system is out of threads */
        call_worker(team);
    }
    work->phase = phase;
    work->tasks_started = 0;
    work->tasks_ended = 0;
    TAILQ_INSERT_TAIL(&team->ready, work, link);
}

static void admit(Scheduler *scheduler, Work *work, const Team *caller) {
    Team *owner = &scheduler->teams[work->main_crew];
    TAILQ_REMOVE(&owner->waiting, work, link);
    owner->admitted++;
    scheduler->counts.waiting--;
    scheduler->counts.running++;
    work->admitted = true;
    start_phase(scheduler, work, (Phase){1, CREW_CPU}, caller);
}

static void admit_next(Team *owner, const Team *caller) {
    if (!TAILQ_EMPTY(&owner->waiting) && owner->admitted < owner->most_threads + SPARE_ADMISSIONS) {
        admit(owner->scheduler, TAILQ_FIRST(&owner->waiting), caller);
    }
}

static void end_phase(Team *team, Work *work) {
    Scheduler *scheduler = team->scheduler;
    pthread_mutex_unlock(&scheduler->lock);
    const Phase phase = work->next_phase(work);
    pthread_mutex_lock(&scheduler->lock);
    if (phase.tasks > 0) {
        start_phase(scheduler, work, phase, team);
        return;
    }
    scheduler->counts.running--;
    scheduler->teams[work->main_crew].admitted--;
    admit_next(&scheduler->teams[work->main_crew], team);
    pthread_mutex_unlock(&scheduler->lock);
    work->finish(work);
    pthread_mutex_lock(&scheduler->lock);
}

/* Called and returns with the lock held. */
static void run_one_task(Team *team) {
    Work *work = TAILQ_FIRST(&team->ready);
    const uint32_t task = work->tasks_started++;
    TAILQ_REMOVE(&team->ready, work, link);
    if (work->tasks_started < work->phase.tasks) {
        TAILQ_INSERT_TAIL(&team->ready, work, link);
    }
    if (!TAILQ_EMPTY(&team->ready)) {
        call_worker(team);
    }
    pthread_mutex_unlock(&team->scheduler->lock);
    work->run_task(work, task);
    pthread_mutex_lock(&team->scheduler->lock);
    if (++work->tasks_ended == work->phase.tasks) {
        end_phase(team, work);
    }
}

static void *worker_main(void *argument) {
    Team *team = argument;
    Scheduler *scheduler = team->scheduler;
    pthread_mutex_lock(&scheduler->lock);
    while (!scheduler->stopping) {
        if (TAILQ_EMPTY(&team->ready)) {
            team->idle++;
            pthread_cond_wait(&team->wake, &scheduler->lock);
            team->idle--;
        } else {
            run_one_task(team);
        }
    }
    pthread_mutex_unlock(&scheduler->lock);
    return NULL;
}

Scheduler *scheduler_new(uint32_t cpu_threads, uint32_t device_threads) {
    Scheduler *scheduler = malloc(sizeof *scheduler);
    if (!scheduler) {
        return NULL;
    }
    *scheduler = (Scheduler){.lock = PTHREAD_MUTEX_INITIALIZER};
    for (Crew crew = 0; crew < CREW_COUNT; crew++) {
        Team *team = &scheduler->teams[crew];
        const uint32_t wanted = crew == CREW_CPU ? cpu_threads : device_threads;
        *team = (Team){.scheduler = scheduler,
                       .wake = PTHREAD_COND_INITIALIZER,
                       .threads = calloc(wanted, sizeof(pthread_t))};
        team->most_threads = team->threads ? wanted : 0;
        TAILQ_INIT(&team->ready);
        TAILQ_INIT(&team->waiting);
    }
    pthread_mutex_lock(&scheduler->lock);
    call_worker(&scheduler->teams[CREW_CPU]);
    const bool has_worker = scheduler->teams[CREW_CPU].thread_count > 0;
    pthread_mutex_unlock(&scheduler->lock);
    if (!has_worker) {
        scheduler_free(scheduler);
        return NULL;
    }
    return scheduler;
}

void scheduler_free(Scheduler *scheduler) {
    pthread_mutex_lock(&scheduler->lock);
    scheduler->stopping = true;
    pthread_mutex_unlock(&scheduler->lock);
    for (Crew crew = 0; crew < CREW_COUNT; crew++) {
        Team *team = &scheduler->teams[crew];
        pthread_cond_broadcast(&team->wake);
        for (uint32_t i = 0; i < team->thread_count; i++) {
            pthread_join(team->threads[i], NULL);
        }
        pthread_cond_destroy(&team->wake);
        free(team->threads);
    }
    pthread_mutex_destroy(&scheduler->lock);
    free(scheduler);
}

void scheduler_add(Scheduler *scheduler, Work *work) {
    pthread_mutex_lock(&scheduler->lock);
    work->admitted = false;
    TAILQ_INSERT_TAIL(&scheduler->teams[work->main_crew].waiting, work, link);
    scheduler->counts.waiting++;
    admit_next(&scheduler->teams[work->main_crew], NULL);
    pthread_mutex_unlock(&scheduler->lock);
}

void scheduler_hurry(Scheduler *scheduler, Work *work) {
    pthread_mutex_lock(&scheduler->lock);
    if (!work->admitted) {
        admit(scheduler, work, NULL);
    }
    pthread_mutex_unlock(&scheduler->lock);
}

WorkCounts scheduler_counts(Scheduler *scheduler) {
    pthread_mutex_lock(&scheduler->lock);
    const WorkCounts counts = scheduler->counts;
    pthread_mutex_unlock(&scheduler->lock);
    return counts;
}
