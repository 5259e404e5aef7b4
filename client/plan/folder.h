/* A task for each image of a folder, with outputs that mirror the tree. */
#ifndef KILN_CLIENT_PLAN_FOLDER_H
#define KILN_CLIENT_PLAN_FOLDER_H

#include "client/plan/plan.h"

typedef struct {
    const char *from;
    const char *to; /* NULL for jobs with no output */
    const char *root;
    const char *origin;
    /* NULL leaves the image out. */
    const Recipe *(*choose)(void *chooser, const char *path);
    void *chooser;
} Mirror;

/* `images` are paths from `from`. */
void plan_add_mirror(Plan *plan, const Mirror *mirror, const List *images);

/* Adds a folder's images to the inputs of one job, but not that job's output, which may be NULL. */
void plan_join_images(Plan *plan, const char *folder, const List *images, const char *output,
                      Task *task);

#endif
