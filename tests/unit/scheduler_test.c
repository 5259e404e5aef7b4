#include "tests/unit/unit.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

#include "daemon/scheduler/scheduler.h"

/* Work of two phases: the first task, and then `tasks` more. A test that hangs has failed. */
typedef struct {
    Work work;
    uint32_t tasks;
    Crew crew;
    sem_t *gate;                /* the first task waits for it */
    pthread_barrier_t *meeting; /* the others wait for each other there */
    bool begun;
    atomic_uint task_sum;
    uint32_t place; /* in the order of finishing, from 1 */
} Counter;

static sem_t finished;
static atomic_uint finish_count;

static void run_task(Work *work, uint32_t task) {
    Counter *counter = (Counter *)work;
    if (!counter->begun && counter->gate) {
        sem_wait(counter->gate);
    }
    if (counter->begun && counter->meeting) {
        pthread_barrier_wait(counter->meeting);
    }
    counter->task_sum += task;
}

static Phase next_phase(Work *work) {
    Counter *counter = (Counter *)work;
    const Phase phase = {counter->begun ? 0 : counter->tasks, counter->crew};
    counter->begun = true;
    return phase;
}

static void finish(Work *work) {
    ((Counter *)work)->place = ++finish_count;
    sem_post(&finished);
}

static void add(Scheduler *scheduler, Counter *counter) {
    counter->work = (Work){.run_task = run_task,
                           .next_phase = next_phase,
                           .finish = finish,
                           .main_crew = counter->crew};
    scheduler_add(scheduler, &counter->work);
}

static void wait_for(size_t count) {
    while (count-- > 0) {
        sem_wait(&finished);
    }
}

TEST(one_piece_of_work_occupies_every_thread_at_once) {
    Scheduler *scheduler = required(scheduler_new(7, 1));
    pthread_barrier_t meeting;
    pthread_barrier_init(&meeting, NULL, 7);
    Counter counter = {.tasks = 7, .meeting = &meeting};
    add(scheduler, &counter);
    wait_for(1);
    assert_int_equal(counter.task_sum, 21);
    scheduler_free(scheduler);
    pthread_barrier_destroy(&meeting);
}

TEST(every_task_of_many_pieces_runs_once) {
    Scheduler *scheduler = required(scheduler_new(3, 1));
    static Counter counters[200];
    for (uint32_t i = 0; i < 200; i++) {
        counters[i].tasks = i + 1;
        add(scheduler, &counters[i]);
    }
    wait_for(200);
    for (uint32_t i = 0; i < 200; i++) {
        assert_int_equal(counters[i].task_sum, i * (i + 1) / 2);
    }
    scheduler_free(scheduler);
}

TEST(small_and_hurried_work_pass_large_work) {
    Scheduler *scheduler = required(scheduler_new(1, 1));
    sem_t gate;
    sem_init(&gate, 0, 0);
    Counter large[3] = {{.tasks = 1000, .gate = &gate}, {.tasks = 1000}, {.tasks = 1000}};
    Counter small = {.tasks = 10};
    Counter waiting = {.tasks = 1};
    Counter hurried = {.tasks = 1};
    finish_count = 0;
    for (size_t i = 0; i < 3; i++) {
        add(scheduler, &large[i]);
    }
    add(scheduler, &small);
    add(scheduler, &waiting);
    add(scheduler, &hurried);
    assert_int_equal(scheduler_counts(scheduler).waiting, 2);
    scheduler_hurry(scheduler, &hurried.work);
    sem_post(&gate);
    wait_for(6);
    assert_int_equal(hurried.place, 1);
    assert_int_equal(small.place, 2);
    assert_int_equal(waiting.place, 3);
    scheduler_free(scheduler);
}

TEST(work_that_is_stuck_on_a_device_keeps_no_cpu_work_waiting) {
    enum {
        STUCK = 20
    };
    Scheduler *scheduler = required(scheduler_new(1, 1));
    pthread_barrier_t meeting;
    pthread_barrier_init(&meeting, NULL, 2);
    static Counter stuck[STUCK];
    for (size_t i = 0; i < STUCK; i++) {
        stuck[i] = (Counter){.tasks = 1, .crew = CREW_DEVICE, .meeting = &meeting};
        add(scheduler, &stuck[i]);
    }
    Counter small = {.tasks = 3};
    add(scheduler, &small);
    wait_for(1);
    assert_int_equal(small.task_sum, 3);
    for (size_t i = 0; i < STUCK; i++) {
        pthread_barrier_wait(&meeting);
    }
    wait_for(STUCK);
    scheduler_free(scheduler);
    pthread_barrier_destroy(&meeting);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_piece_of_work_occupies_every_thread_at_once),
        cmocka_unit_test(every_task_of_many_pieces_runs_once),
        cmocka_unit_test(small_and_hurried_work_pass_large_work),
        cmocka_unit_test(work_that_is_stuck_on_a_device_keeps_no_cpu_work_waiting),
    };
    sem_init(&finished, 0, 0);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
