/* What a finished job means for its task. */
#ifndef KILN_CLIENT_RUN_OUTCOME_H
#define KILN_CLIENT_RUN_OUTCOME_H

#include "client/plan/plan.h"

/* Sets the task's code, cause and time, and writes a result that is for standard output. */
void outcome_take(Pool *pool, Task *task, const kiln_job *job);

#endif
