#include "daemon/bake/store.h"

#include "daemon/container/container.h"

Usage usage_for(const Options *options, const Format *format, Usage otherwise) {
    if (options->values[OPTION_USAGE].given) {
        return (Usage)options_get(options, OPTION_USAGE);
    }
    return format && format->channels <= 2 ? USAGE_DATA : otherwise;
}

const Format *automatic_format(const Options *options, PixelShape shape, Usage usage) {
    if (options_get(options, OPTION_CONTAINER) == CONTAINER_PNG) {
        const bool is_grey = shape.channels == 1;
        return format_named(shape.type == PIXEL_U8 ? (is_grey ? "r8" : "rgba8")
                                                   : (is_grey ? "r16" : "rgba16"));
    }
    return format_named(usage == USAGE_NORMAL                        ? "bc5"
                        : usage == USAGE_DATA && shape.channels == 1 ? "bc4"
                                                                     : "bc7");
}

bool store_begin(Job *job, const Format *format, Usage usage) {
    Texture *texture = &job->bake->texture;
    const Container container = (Container)options_get(&job->options, OPTION_CONTAINER);
    const uint32_t full = container == CONTAINER_PNG ? 1 : texture_full_levels(texture);
    const uint32_t asked =
        texture->levels ? texture->levels : (uint32_t)options_get(&job->options, OPTION_MIPS);
    job->bake->usage = usage;
    texture->format = format;
    texture->is_color = usage == USAGE_COLOR;
    texture->srgb = texture->is_color && format_is_normalized(format);
    texture->levels = asked ? LESSER(asked, full) : full;
    return container_type(container)->create(texture, &job->options, &job->bake->file, &job->error);
}

TexelLayout stored_layout(const Texture *texture) {
    static const int TYPES[] = {[SAMPLE_UNORM8] = TEXEL_U8,
                                [SAMPLE_UNORM16] = TEXEL_U16,
                                [SAMPLE_FLOAT16] = TEXEL_F16,
                                [SAMPLE_FLOAT32] = TEXEL_F32};
    return (TexelLayout){.type = TYPES[texture->format->sample],
                         .channels = (int)texture->format->channels,
                         .flags = texture->srgb ? TEXEL_SRGB : 0};
}

void store_level(const Bake *bake, Plan *plan, Picture picture, int flags, Place place) {
    const Format *format = bake->texture.format;
    const Account account = place.level ? ACCOUNT_MIPS : ACCOUNT_ENCODE;
    uint8_t *data =
        texture_place(&bake->texture, &bake->file, place.level, place.image, place.slice);
    TexelLayout layout = stored_layout(&bake->texture);
    layout.flags |= flags;
    if (picture.layout.flags & layout.flags & TEXEL_SRGB) {
        /* With the same curve on both sides, the codes pass as they are. */
        picture.layout.flags &= ~TEXEL_SRGB;
        layout.flags &= ~TEXEL_SRGB;
    }
    KernelId encoder = KERNEL_COUNT;
    if (!format->kernel) {
        plan_convert(plan, picture, layout, account, data);
    } else if (!kernel_find(format->kernel, &encoder)) {
        plan->failed = true;
    } else {
        if (picture.layout.type != layout.type || picture.layout.flags || layout.flags) {
            const bool grey = picture.layout.channels == 1 && !(flags & TEXEL_NORMAL);
            layout.channels = grey || format->channels == 1 ? 1 : 4;
            picture = plan_convert(plan, picture, layout, account, NULL);
        }
        plan_encode_blocks(plan, picture, encoder, format->block_bytes, data);
    }
}

void store_chain(const Bake *bake, Plan *plan, Picture picture, const Reduction *reduction,
                 uint32_t image) {
    static const int MIP_FLAGS[] = {
        [USAGE_COLOR] = TEXEL_NO_NEGATIVES, [USAGE_NORMAL] = TEXEL_NORMAL};
    store_level(bake, plan, picture, 0, (Place){.image = image});
    for (uint32_t level = 1; level < bake->texture.levels; level++) {
        picture = plan_reduce(plan, picture, reduction);
        store_level(bake, plan, picture, MIP_FLAGS[bake->usage], (Place){level, image, 0});
    }
}
