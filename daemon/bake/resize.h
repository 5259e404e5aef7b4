/* The size that --resize, --pow2 and --max-size ask for, in that order. */
#ifndef KILN_DAEMON_BAKE_RESIZE_H
#define KILN_DAEMON_BAKE_RESIZE_H

#include "proto/container/texture.h"
#include "proto/options.h"

/* Gives the source's shape at that size, and with no levels yet. */
bool resized_texture(const Options *options, const Texture *source, Texture *resized, Error *error);

#endif
