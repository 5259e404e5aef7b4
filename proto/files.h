/* Reading a file whole, and replacing one whole or not at all. Errors name the file. */
#ifndef KILN_PROTO_FILES_H
#define KILN_PROTO_FILES_H

#include "proto/error.h"
#include "proto/memory.h"

/* Pipes work too. Refuses more than an input may hold. */
bool file_read(const char *path, Bytes *contents, Error *error);

/* Maps a large regular file, or else gives no data. Only system calls should read the mapping: if
 * the file shrinks they fail with EFAULT, where the program itself would get SIGBUS. */
Bytes file_map(const char *path);

/* Whether file_replace looks likely to succeed, so that a job can fail before its work. */
bool file_check_writable(const char *path, Error *error);

/* Follows a symbolic link, and keeps an existing file's permissions. */
bool file_replace(const char *path, Bytes contents, Error *error);

#endif
