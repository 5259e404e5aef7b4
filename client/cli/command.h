/* The command's verbs. Each is a kind of job. */
#ifndef KILN_CLIENT_CLI_COMMAND_H
#define KILN_CLIENT_CLI_COMMAND_H

#include <kiln.h>
#include <stdbool.h>

enum {
    EXIT_JOB_FAILED = 1,
    EXIT_USAGE = 2,
    EXIT_NO_DAEMON = 3,
};

typedef struct {
    const char *name;
    const char *operands;
    const char *summary;
    enum {
        OUTPUT_NONE,
        OUTPUT_OPTIONAL,
        OUTPUT_NEEDED
    } output;
    void (*print)(const kiln_job *job); /* a finished job, for people */
} Command;

/* A flag that is one of kiln_client_set's settings. */
typedef struct {
    const char *name;
    const char *placeholder; /* NULL for a switch */
    const char *help;
} ClientFlag;

/* The last has no name. */
extern const ClientFlag CLIENT_FLAGS[];

/* NULL past the last. */
const Command *command_at(size_t index);

/* Prints one line on standard error, whatever the arguments hold. */
void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
