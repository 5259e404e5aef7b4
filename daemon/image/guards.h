/* Checks for the files that stb_image would take and misread. */
#ifndef KILN_DAEMON_IMAGE_GUARDS_H
#define KILN_DAEMON_IMAGE_GUARDS_H

#include "proto/error.h"
#include "proto/memory.h"

/* Refuses a header that stb_image misreads, or refuses without naming the cause. */
bool guard_header(Bytes file, Error *error);

/* Verifies checksums and structure, where the type of file allows it. */
bool guard_contents(Bytes file, Error *error);
bool guard_jpeg(Bytes file, Error *error);

/* stb_image reads a TGA's rows from the left even if it says otherwise. */
bool is_right_to_left_tga(Bytes file);

#endif
