/* The bake job: an image to a texture with its mips. */
#include "daemon/bake/inputs.h"
#include "daemon/bake/kinds.h"
#include "daemon/bake/store.h"

static bool alpha_counts(const Job *job) {
    return !job->inputs[0].image.opaque && options_get(&job->options, OPTION_ALPHA) != ALPHA_IGNORE;
}

static const Format *format_for_source(Job *job, Usage usage) {
    const PixelShape shape = job->inputs[0].image.shape;
    if (shape.type != PIXEL_F32 || usage == USAGE_NORMAL ||
        options_get(&job->options, OPTION_CONTAINER) == CONTAINER_PNG) {
        return automatic_format(&job->options, shape, usage);
    }
    if (alpha_counts(job)) {
        return format_named("rgba16f");
    }
    job->failed_input = 0;
    error_set(&job->error, ERROR_UNSUPPORTED,
              "auto means bc6h for HDR, which this release lacks; use -f rgba16f");
    return NULL;
}

static Reduction reduction_for(const Job *job) {
    const Usage usage = job->bake->usage;
    const bool has_alpha = alpha_counts(job);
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

static void plan_chain(const void *context, uint32_t part, Plan *plan) {
    const Job *job = context;
    const Image *image = &job->inputs[part].image;
    TexelLayout layout = image_layout(image);
    layout.flags =
        (job->bake->usage == USAGE_COLOR && image->shape.type != PIXEL_F32 ? TEXEL_SRGB : 0) |
        (!alpha_counts(job) && !image->opaque ? TEXEL_OPAQUE : 0);
    const Reduction reduction = reduction_for(job);
    store_chain(job->bake, plan,
                plan_add_picture(plan, layout, (int32_t)image->shape.height, image->texels),
                &reduction, part);
}

bool prepare_bake(Job *job) {
    if (!inputs_stack(job, &job->bake->texture)) {
        return false;
    }
    const Format *format = options_format(&job->options);
    const Usage usage = usage_for(&job->options, format, USAGE_COLOR);
    format = format ? format : format_for_source(job, usage);
    job->bake->runner = (Runner){.part_count = 1, .plan_part = plan_chain, .context = job};
    return format && store_begin(job, format, usage);
}
