/* kilnd's flags and environment. */
#ifndef KILN_DAEMON_CONFIG_H
#define KILN_DAEMON_CONFIG_H

#include <limits.h>
#include <stdio.h>

#include "kernels/isa.h"
#include "proto/address.h"
#include "proto/choices.h"

enum {
    MOST_LISTENERS = 16
};

typedef struct {
    bool wants_help;
    bool wants_version;
    struct sockaddr_un listen[MOST_LISTENERS];
    size_t listen_count;
    int client_fd; /* a private daemon's one client, or -1 */
    uint32_t threads;
    BackendChoice backend;
    const Isa *isa;
    char cache_folder[PATH_MAX]; /* empty if there is no place for one */
} Config;

/* On failure, `client_fd` is still set if its flag came before the fault. */
bool config_read(Config *config, int argc, char **argv, Error *error);

void config_print_help(FILE *to);

#endif
