/* Finding the valid name that a mistyped one is most like. */
#ifndef KILN_CLIENT_SUPPORT_NEAREST_H
#define KILN_CLIENT_SUPPORT_NEAREST_H

#include <stddef.h>

/* Set `wanted`, and leave the rest zero. */
typedef struct {
    const char *wanted;
    const char *name; /* the first of the nearest so far */
    size_t distance;  /* letters added, dropped, changed or swapped, whatever their case */
} Nearest;

void nearest_consider(Nearest *nearest, const char *name);

#endif
