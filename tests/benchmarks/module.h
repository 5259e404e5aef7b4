/* What the functions of the benchmark's module share. */
#ifndef KILN_TESTS_BENCHMARKS_MODULE_H
#define KILN_TESTS_BENCHMARKS_MODULE_H

#include "daemon/backend/cpu.h"
#include "daemon/backend/execution.h"

#define EXPORTED __attribute__((visibility("default")))

/* For one thread. The instruction set is NULL for the widest; the result is if this CPU lacks it.
 */
static inline Backend *open_cpu(const char *isa_name) {
    const Isa *isa = isa_name ? isa_find(isa_name) : isa_widest();
    return isa ? cpu_open(isa, 1) : NULL;
}

/* The backend stays open from run to run, as a daemon's does, so its scratch memory is mapped. */
static inline bool run_and_release(Plan *plan, const char *isa_name) {
    static Backend *cpu;
    Error error;
    cpu = cpu ? cpu : open_cpu(isa_name);
    const bool done = cpu && execute_plan(plan, cpu, &error);
    plan_release(plan);
    return done;
}

#endif
