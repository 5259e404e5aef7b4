/* A job's key: a hash of all that shapes its result, and of nothing else. sha256_load must have
 * succeeded. */
#ifndef KILN_DAEMON_CACHE_KEY_H
#define KILN_DAEMON_CACHE_KEY_H

#include "proto/messages.h"
#include "proto/options.h"

/* A hash of the sources that were built. */
const char *key_code_version(void);

/* `graph` may be NULL. False if memory runs out. */
bool key_begin(Hasher *hasher, const Options *options, const json_t *graph);

/* It must have its digest. sha256_end then gives the key. */
void key_add_input(Hasher *hasher, const InputInfo *input);

#endif
