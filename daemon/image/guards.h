/* Checks for the files that stb_image would take and misread. */
#ifndef KILN_DAEMON_IMAGE_GUARDS_H
#define KILN_DAEMON_IMAGE_GUARDS_H

#include "proto/error.h"
#include "proto/memory.h"

/* Refuses a header that stb_image misreads, or refuses without naming the cause. */
bool guard_header(Bytes file, Error *error);

/* Verifies checksums, where the type of file has any. */
bool guard_contents(Bytes file, Error *error);

#endif
