/* Turning a command line into a job and a client's settings. */
#ifndef KILN_CLIENT_CLI_ARGUMENTS_H
#define KILN_CLIENT_CLI_ARGUMENTS_H

#include "client/cli/command.h"

typedef struct {
    kiln_client *client;
    const Command *command; /* NULL only with wants_help or wants_version */
    kiln_job *job;          /* the caller's to free */
    const char *last_input;
    bool has_output;
    bool wants_json;
    bool wants_help;
    bool wants_version;
} Invocation;

/* `client` must be set. Complains and returns false if the usage is wrong. */
bool arguments_read(Invocation *invocation, char **arguments);

#endif
