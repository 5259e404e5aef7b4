/* The plan that a command line stands for: one job, a mirrored folder or a manifest. */
#ifndef KILN_CLIENT_CLI_PLANNING_H
#define KILN_CLIENT_CLI_PLANNING_H

#include "client/cli/arguments.h"
#include "client/plan/plan.h"

/* It has complained if the plan has mistakes. Release the plan's pool either way. */
void plan_invocation(Plan *plan, const Invocation *invocation);

#endif
