#include "daemon/bake/store.h"

#include "daemon/container/container.h"

Usage usage_for(const Options *options, const Format *format) {
    if (!options->values[OPTION_USAGE].given && format && format->channels <= 2) {
        return USAGE_DATA;
    }
    return (Usage)options_get(options, OPTION_USAGE);
}

bool store_begin(Job *job, const Format *format, Usage usage) {
    Texture *texture = &job->bake->texture;
    const uint32_t full = texture_full_levels(texture);
    const uint32_t asked = (uint32_t)options_get(&job->options, OPTION_MIPS);
    texture->format = format;
    texture->is_color = usage == USAGE_COLOR;
    texture->srgb = texture->is_color && format_is_normalized(format);
    texture->levels = asked ? LESSER(asked, full) : full;
    const Container container = (Container)options_get(&job->options, OPTION_CONTAINER);
    return container_type(container)->create(texture, &job->options, &job->bake->file, &job->error);
}

static TexelLayout stored_layout(const Texture *texture, int flags) {
    static const int TYPES[] = {[SAMPLE_UNORM8] = TEXEL_U8,
                                [SAMPLE_UNORM16] = TEXEL_U16,
                                [SAMPLE_FLOAT16] = TEXEL_F16,
                                [SAMPLE_FLOAT32] = TEXEL_F32};
    return (TexelLayout){.type = TYPES[texture->format->sample],
                         .channels = (int)texture->format->channels,
                         .flags = flags | (texture->srgb ? TEXEL_SRGB : 0)};
}

void store_level(Bake *bake, Picture picture, int flags, uint32_t level) {
    const Format *format = bake->texture.format;
    const Account account = level ? ACCOUNT_MIPS : ACCOUNT_ENCODE;
    uint8_t *place = bake->file.bytes.data + bake->file.level_at[level];
    TexelLayout layout = stored_layout(&bake->texture, flags);
    if (picture.layout.flags & layout.flags & TEXEL_SRGB) {
        /* With the same curve on both sides, the codes pass as they are. */
        picture.layout.flags &= ~TEXEL_SRGB;
        layout.flags &= ~TEXEL_SRGB;
    }
    KernelId encoder = KERNEL_COUNT;
    if (!format->kernel) {
        plan_convert(&bake->plan, picture, layout, account, place);
    } else if (!kernel_find(format->kernel, &encoder)) {
        bake->plan.failed = true;
    } else {
        if (picture.layout.type != layout.type || picture.layout.flags || layout.flags) {
            const bool grey = picture.layout.channels == 1 && !(flags & TEXEL_NORMAL);
            layout.channels = grey || format->channels == 1 ? 1 : 4;
            picture = plan_convert(&bake->plan, picture, layout, account, NULL);
        }
        plan_encode_blocks(&bake->plan, picture, encoder, format->block_bytes, place);
    }
}
