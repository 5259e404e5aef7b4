/* Finding the images in a tree of folders. */
#ifndef KILN_CLIENT_PLAN_SCAN_H
#define KILN_CLIENT_PLAN_SCAN_H

#include "client/plan/pattern.h"
#include "client/plan/plan.h"

typedef struct {
    const char *folder;
    const Pattern *pattern; /* NULL for every image */
    const List *avoided;    /* folders of outputs, which are not entered */
    const Recipe *recipe;   /* for the failed task that stands for a folder which cannot be read */
} Scan;

/* Paths from the folder, in order, with numbers by their value. Hidden files and folders are left
 * out, links are followed, and what the plan's tasks so far will write is found too. */
List scan_images(Plan *plan, const Scan *scan);

/* Whether it ends as an image does, in any letter case. */
bool scan_takes_name(const char *path);

/* Whether a folder is there, or will be made for the plan's tasks so far. */
bool scan_finds_folder(Plan *plan, const char *path);

#endif
