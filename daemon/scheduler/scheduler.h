/* The worker pool. A piece of work is a series of phases, each some tasks that may run at once.
 * Workers take one task from each piece in turn, so a large image spreads over every core and still
 * lets others through. No worker ever waits for another. */
#ifndef KILN_DAEMON_SCHEDULER_SCHEDULER_H
#define KILN_DAEMON_SCHEDULER_SCHEDULER_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

/* Tasks that mostly wait for a device have threads of their own, which leaves the cores busy. */
typedef enum {
    CREW_CPU,
    CREW_DEVICE,
    CREW_COUNT
} Crew;

typedef struct {
    uint32_t tasks; /* 0 ends the work */
    Crew crew;
} Phase;

/* The first phase is always one CPU task. All three functions are called on worker threads. */
typedef struct Work Work;
struct Work {
    void (*run_task)(Work *work, uint32_t task);
    Phase (*next_phase)(Work *work); /* once every task of a phase has returned */
    void (*finish)(Work *work);      /* the scheduler's last touch */
    Crew main_crew;                  /* it waits for admission only behind work of the same crew */

    /* The scheduler's own. */
    TAILQ_ENTRY(Work) link;
    Phase phase;
    uint32_t tasks_started;
    uint32_t tasks_ended;
    bool admitted;
};

typedef struct Scheduler Scheduler;

/* Threads start as they are needed. NULL if not even one can. */
Scheduler *scheduler_new(uint32_t cpu_threads, uint32_t device_threads);

/* All work must have finished. */
void scheduler_free(Scheduler *scheduler);

/* Only a few pieces are admitted at once, since each holds an image; the rest wait in order. */
void scheduler_add(Scheduler *scheduler, Work *work);

/* Admits a waiting piece at once. For cancelled work, which only has to finish. */
void scheduler_hurry(Scheduler *scheduler, Work *work);

typedef struct {
    uint32_t running;
    uint32_t waiting;
} WorkCounts;

WorkCounts scheduler_counts(Scheduler *scheduler);

#endif
