/* The bake job: an image to a texture with its mips. */
#include "daemon/bake/inputs.h"
#include "daemon/bake/kinds.h"
#include "daemon/bake/store.h"

static const Format *automatic_format(const Image *image, Usage usage, bool has_alpha,
                                      Error *error) {
    if (usage == USAGE_NORMAL) {
        return format_named("bc5");
    }
    if (image->shape.type != PIXEL_F32) {
        return format_named(usage == USAGE_DATA && image->shape.channels == 1 ? "bc4" : "bc7");
    }
    if (has_alpha) {
        return format_named("rgba16f");
    }
    error_set(error, ERROR_UNSUPPORTED,
              "auto means bc6h for HDR, which this release lacks; use -f rgba16f");
    return NULL;
}

static Reduction reduction_for(const Job *job, Usage usage, bool has_alpha) {
    const Options *options = &job->options;
    const uint32_t stored_channels = job->bake->texture.format->channels;
    const int64_t *wrap = options->values[OPTION_WRAP].axes;
    Reduction reduction = {
        .filter = (Filter)options_get(options, OPTION_FILTER),
        .wrap = {(Wrap)wrap[0], (Wrap)wrap[1]},
        .planes = 3,
        .weighted = has_alpha && usage == USAGE_COLOR &&
                    options_get(options, OPTION_ALPHA) == ALPHA_OPACITY,
    };
    if (reduction.weighted || (has_alpha && stored_channels == 4)) {
        reduction.planes = 4;
    } else if (job->inputs[0].image.shape.channels == 1 ||
               (stored_channels == 1 && usage != USAGE_NORMAL)) {
        reduction.planes = 1;
    }
    return reduction;
}

static const int MIP_FLAGS[] = {[USAGE_COLOR] = TEXEL_NO_NEGATIVES, [USAGE_NORMAL] = TEXEL_NORMAL};

static void plan_chain(Job *job, Usage usage, bool has_alpha) {
    Bake *bake = job->bake;
    const Image *image = &job->inputs[0].image;
    TexelLayout layout = image_layout(image);
    layout.flags = (usage == USAGE_COLOR && image->shape.type != PIXEL_F32 ? TEXEL_SRGB : 0) |
                   (!has_alpha && !image->opaque ? TEXEL_OPAQUE : 0);
    Picture picture =
        plan_add_picture(&bake->plan, layout, (int32_t)image->shape.height, image->texels);
    store_level(bake, picture, 0, 0);
    const Reduction reduction = reduction_for(job, usage, has_alpha);
    for (uint32_t level = 1; level < bake->texture.levels; level++) {
        picture = plan_reduce(&bake->plan, picture, &reduction);
        store_level(bake, picture, MIP_FLAGS[usage], level);
    }
}

bool prepare_bake(Job *job) {
    if (!inputs_decode(job)) {
        return false;
    }
    const Image *image = &job->inputs[0].image;
    const bool has_alpha =
        !image->opaque && options_get(&job->options, OPTION_ALPHA) != ALPHA_IGNORE;
    const Format *format = options_format(&job->options);
    const Usage usage = usage_for(&job->options, format);
    format = format ? format : automatic_format(image, usage, has_alpha, &job->error);
    if (!format) {
        job->failed_input = 0;
        return false;
    }
    job->bake->texture =
        (Texture){.width = image->shape.width, .height = image->shape.height, .faces = 1};
    if (!store_begin(job, format, usage)) {
        return false;
    }
    plan_chain(job, usage, has_alpha);
    return true;
}
