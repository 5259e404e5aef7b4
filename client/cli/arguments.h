/* Reading a command line. */
#ifndef KILN_CLIENT_CLI_ARGUMENTS_H
#define KILN_CLIENT_CLI_ARGUMENTS_H

#include "client/cli/command.h"
#include "client/support/pool.h"

typedef struct {
    kiln_client *client; /* it gets its settings at once */
    Pool pool;
    const Command *command; /* NULL only with --help or --version */
    List inputs;
    json_t *options;
    const char *flags[FLAG_COUNT]; /* their last values; NULL if not given */
    List targets;
} Invocation;

/* `client` must be set. Complains and returns false if the usage is wrong. */
bool arguments_read(Invocation *invocation, char **arguments);

#endif
