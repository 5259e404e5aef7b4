/* Waiting for a plan's files to change. */
#ifndef KILN_CLIENT_RUN_WATCH_H
#define KILN_CLIENT_RUN_WATCH_H

#include "client/plan/plan.h"

typedef struct {
    int fd;
    int newest;  /* watch descriptor */
    bool polls;  /* the system has no more watches to give */
    Map folders; /* their paths, by descriptor; in the plan's pool */
} Watch;

void watch_open(Watch *watch);

/* Returns whether a folder is watched that was not before, and so may have changed unseen. */
bool watch_cover(Watch *watch, Plan *plan);

/* Returns once something has changed and then been still for a moment. */
void watch_wait(const Watch *watch, Plan *plan);

#endif
