/* Taking paths apart and putting them together. The folder "" is the working one. */
#ifndef KILN_CLIENT_SUPPORT_PATHS_H
#define KILN_CLIENT_SUPPORT_PATHS_H

#include "client/support/pool.h"

/* An absolute `path` stays as it is. Needless slashes and "." are left out. */
char *path_join(Pool *pool, const char *folder, const char *path);

/* The same with each ".." undone, by the text alone: one spelling for comparing, not for opening.
 */
char *path_resolve(Pool *pool, const char *folder, const char *path);

const char *path_name(const char *path);
char *path_folder(Pool *pool, const char *path);

/* From its dot, or else the end of the text. */
const char *path_ending(const char *path);

char *path_with_ending(Pool *pool, const char *path, const char *ending);

/* What follows the folder, or NULL if the path is not in it. Both must be spelled alike. */
const char *path_within(const char *path, const char *folder);

bool path_is_ascii(const char *path);

/* An accented letter may be one code point, or several as macOS writes it. This gives Unicode's
 * composed form, for comparing. */
const char *path_composed(Pool *pool, const char *path);

/* Whichever of the two forms is there, if the path as it stands is not. */
const char *path_as_on_disk(Pool *pool, const char *folder, const char *path);

/* "." for "". */
const char *path_to_open(const char *path);

bool path_is_folder(const char *path);

/* Whether it is a regular file, which can be read more than once. */
bool path_is_file(const char *path);

#endif
