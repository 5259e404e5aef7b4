/* Getting a socket to a daemon: one that listens, or a private one started for the purpose. */
#ifndef KILN_CLIENT_LIB_LINK_H
#define KILN_CLIENT_LIB_LINK_H

#include <sys/types.h>

#include "proto/error.h"

enum {
    CONNECT_TIMEOUT_S = 10
};

/* Each string is NULL for its default. */
typedef struct {
    char *server;
    char *threads;
    char *daemon;
} LinkSettings;

typedef struct {
    int socket;   /* -1 while closed */
    pid_t daemon; /* 0 unless it is private */
    char name[128];
} Link;

bool link_open(Link *link, const LinkSettings *settings, Error *error);

/* Waits for a private daemon to exit, first killing it unless it `is_sound`. Returns the signal
 * that ended it, if any. */
int link_close(Link *link, bool is_sound);

#endif
