/* The end of every chain: from a picture to its place in the texture's file. */
#ifndef KILN_DAEMON_BAKE_STORE_H
#define KILN_DAEMON_BAKE_STORE_H

#include "daemon/bake/job.h"
#include "daemon/plan/passes.h"

typedef struct {
    uint32_t level;
    uint32_t image; /* layer and face */
    uint32_t slice;
} Place;

/* The usage that was asked for; or else data for a format, which may be NULL, of one or two
 * channels; or else `otherwise`. */
Usage usage_for(const Options *options, const Format *format, Usage otherwise);

/* What `auto` means for integer texels. */
const Format *automatic_format(const Options *options, PixelShape shape, Usage usage);

/* Once the texture has its size: sets its format, and its levels unless it has them, and creates
 * its file. */
bool store_begin(Job *job, const Format *format, Usage usage);

/* The layout of an uncompressed format, or of what a block format's encoder takes. */
TexelLayout stored_layout(const Texture *texture);

/* Adds the passes that convert and encode one image. `flags` are TEXEL_ flags for the conversion,
 * besides the texture's own curve. */
void store_level(const Bake *bake, Plan *plan, Picture picture, int flags, Place place);

/* The same for level 0 of a layer or face, and for the mips that are filtered from it. */
void store_chain(const Bake *bake, Plan *plan, Picture picture, const Reduction *reduction,
                 uint32_t image);

#endif
