/* The end of every chain: from a picture to its place in the texture's file. */
#ifndef KILN_DAEMON_BAKE_STORE_H
#define KILN_DAEMON_BAKE_STORE_H

#include "daemon/bake/job.h"
#include "daemon/plan/passes.h"

/* The usage that was asked for, or else the one that goes with the format, which may be NULL. */
Usage usage_for(const Options *options, const Format *format);

/* Once the texture has its size: sets its format and levels, and creates its file. */
bool store_begin(Job *job, const Format *format, Usage usage);

/* Adds the passes that convert and encode one level. `flags` are TEXEL_ flags for the conversion,
 * besides the texture's own curve. */
void store_level(Bake *bake, Picture picture, int flags, uint32_t level);

#endif
