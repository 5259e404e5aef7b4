#include "daemon/plan/sample.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/plan/passes.h"

enum {
    LARGEST_TEXEL_BYTES = 16
};

typedef struct {
    Sample *sample;
    uint32_t seed;
    uint64_t state;
} Builder;

/* A number in [0, bound), from the top of Knuth's MMIX generator. */
static int32_t draw(Builder *builder, int32_t bound) {
    builder->state = builder->state * 6364136223846793005U + 1442695040888963407U;
    return (int32_t)(((builder->state >> 32) * (uint64_t)bound) >> 32);
}

static int32_t draw_from(Builder *builder, const int32_t *choices, size_t count) {
    return choices[draw(builder, (int32_t)count)];
}

#define DRAW_FROM(builder, ...)                                                                    \
    draw_from(builder, (const int32_t[]){__VA_ARGS__}, COUNT_OF(((const int32_t[]){__VA_ARGS__})))

/* One channel of a 4x4 tile: flat, two-valued, a slope or noise, often at the range's ends. */
static void draw_tile(Builder *builder, int32_t split, int32_t codes[16]) {
    const int32_t any = draw(builder, 256);
    const int32_t base = DRAW_FROM(builder, 0, 255, any, any, any);
    const int32_t jump = DRAW_FROM(builder, 0, 0, 1, -40, 90, 255, -255);
    const int32_t slope = DRAW_FROM(builder, 0, 0, 1, -3, 9);
    const int32_t noise = DRAW_FROM(builder, 1, 1, 1, 2, 9, 256);
    for (int32_t i = 0; i < 16; i++) {
        const int32_t code = base + ((split >> i) & 1) * jump + i * slope + draw(builder, noise);
        codes[i] = code < 0 ? 0 : LESSER(code, 255);
    }
}

static void store_code(Builder *builder, TexelLayout layout, size_t index, int32_t code) {
    uint8_t *to = builder->sample->input.data + index * (size_t)channel_bytes(layout);
    if (layout.type == TEXEL_U8) {
        *to = (uint8_t)code;
    } else if (layout.type == TEXEL_U16) {
        const uint16_t wide = (uint16_t)(code % 255 ? code * 256 + draw(builder, 256) : code * 257);
        memcpy(to, &wide, sizeof wide);
    } else if (draw(builder, 40)) {
        const float value = (float)(code - 8) / 200;
        memcpy(to, &value, sizeof value);
    } else {
        /* NaN, both infinities, a denormal, -0, the extremes, and half precision's edges. */
        const int32_t bits = DRAW_FROM(builder, 0x7FC00000, 0x7F800000, -0x800000, 1, INT32_MIN,
                                       0x7F7FFFFF, 0x00800000, 0x477FF000, 0x33000001, 0x387FFFFF);
        memcpy(to, &bits, sizeof bits);
    }
}

static void fill_tile(Builder *builder, Picture picture, int32_t left, int32_t top) {
    const int32_t split = DRAW_FROM(builder, 0, 0xCCCC, 0xFF00, 0xFEC8, 0x0660, 0x1B27);
    const bool opaque = draw(builder, 2);
    for (int32_t channel = 0; channel < picture.layout.channels; channel++) {
        int32_t codes[16];
        draw_tile(builder, split, codes);
        for (int32_t i = 0; i < 16; i++) {
            const int32_t x = left + i % 4;
            const int32_t y = top + i / 4;
            const int32_t index =
                (y * picture.layout.width + x) * picture.layout.channels + channel;
            if (x < picture.layout.width && y < picture.height) {
                store_code(builder, picture.layout, (size_t)index,
                           channel == 3 && opaque ? 255 : codes[i]);
            }
        }
    }
}

/* Allocates the sample's memory, with room for a whole mip chain of the largest texels. */
static Picture add_input(Builder *builder, int32_t type) {
    static const int32_t SIZES[][2] = {{67, 37}, {48, 32}, {27, 6},  {1, 1},   {2, 8},
                                       {5, 1},   {3, 3},   {1, 131}, {517, 9}, {1024, 4}};
    const bool listed = builder->seed < COUNT_OF(SIZES);
    TexelLayout layout = {.type = type};
    layout.width = listed ? SIZES[builder->seed][0] : 1 + draw(builder, 150);
    const int32_t height = listed ? SIZES[builder->seed][1] : 1 + draw(builder, 90);
    layout.channels = builder->seed % 4 == 3 ? 1 : 4;
    layout.flags = type == TEXEL_F32 ? 0 : DRAW_FROM(builder, 0, TEXEL_SRGB, TEXEL_SRGB);

    Sample *sample = builder->sample;
    sample->input.size = layout_row_bytes(layout) * (size_t)height;
    sample->input.data = malloc(sample->input.size);
    sample->result.data =
        calloc((size_t)layout.width * (size_t)height, (size_t)2 * LARGEST_TEXEL_BYTES);
    const Picture picture = plan_add_picture(&sample->plan, layout, height, sample->input.data);
    sample->plan.failed = !sample->input.data || !sample->result.data;
    for (int32_t top = 0; top < height && !sample->plan.failed; top += 4) {
        for (int32_t left = 0; left < layout.width; left += 4) {
            fill_tile(builder, picture, left, top);
        }
    }
    return picture;
}

/* Makes the last pass's target part of the result. */
static void keep_last_target(Builder *builder) {
    Sample *sample = builder->sample;
    if (!sample->plan.failed) {
        const Pass *pass = &sample->plan.passes[sample->plan.pass_count - 1];
        Surface *surface = &sample->plan.surfaces[pass->target];
        surface->data = sample->result.data + sample->result.size;
        sample->result.size += surface->row_bytes * (size_t)surface->rows;
    }
}

static void add_conversion(Builder *builder, Picture picture, int32_t type) {
    TexelLayout layout = {.type = type, .channels = DRAW_FROM(builder, 1, 2, 4, 4)};
    layout.flags =
        DRAW_FROM(builder, 0, type <= TEXEL_U16 ? TEXEL_SRGB : 0, TEXEL_NORMAL, TEXEL_NO_NEGATIVES);
    plan_convert(&builder->sample->plan, picture, layout, ACCOUNT_MIPS, NULL);
    keep_last_target(builder);
}

static int32_t any_source_type(const Builder *builder) {
    static const int32_t TYPES[] = {TEXEL_U8, TEXEL_F32, TEXEL_U16};
    return TYPES[builder->seed % COUNT_OF(TYPES)];
}

static void build_convert(Builder *builder) {
    const Picture picture = add_input(builder, any_source_type(builder));
    add_conversion(builder, picture, draw(builder, TEXEL_PLANES));
}

static void build_reduce(Builder *builder) {
    Picture picture = add_input(builder, any_source_type(builder));
    Reduction reduction = {.filter = (Filter)(builder->seed / 2 % FILTER_COUNT)};
    reduction.wrap[0] = (Wrap)draw(builder, WRAP_MODE_COUNT);
    reduction.wrap[1] = (Wrap)draw(builder, WRAP_MODE_COUNT);
    reduction.planes = picture.layout.channels == 1 ? 1 : DRAW_FROM(builder, 3, 4, 4, 4);
    reduction.weighted = reduction.planes == 4 && draw(builder, 3);
    do {
        picture = plan_reduce(&builder->sample->plan, picture, &reduction);
        add_conversion(builder, picture, DRAW_FROM(builder, TEXEL_F32, TEXEL_F32, TEXEL_U8));
    } while (picture.layout.width > 1 || picture.height > 1);
}

static void build_blocks(Builder *builder, KernelId kernel, size_t block_bytes) {
    const Picture picture = add_input(builder, TEXEL_U8);
    plan_encode_blocks(&builder->sample->plan, picture, kernel, block_bytes, NULL);
    keep_last_target(builder);
}

Sample *sample_new(KernelId kernel, uint32_t seed) {
    Builder builder = {.sample = calloc(1, sizeof(Sample)), .seed = seed, .state = seed};
    if (!builder.sample) {
        return NULL;
    }
    /* No default, so that the compiler asks for a sample of each new kernel. */
    switch (kernel) {
    case KERNEL_CONVERT:
        build_convert(&builder);
        break;
    case KERNEL_REDUCE:
        build_reduce(&builder);
        break;
    case KERNEL_BC1:
    case KERNEL_BC4:
        build_blocks(&builder, kernel, 8);
        break;
    case KERNEL_BC3:
    case KERNEL_BC5:
    case KERNEL_BC7:
        build_blocks(&builder, kernel, 16);
        break;
    case KERNEL_COUNT:
        break;
    }
    if (builder.sample->plan.failed) {
        sample_free(builder.sample);
        return NULL;
    }
    return builder.sample;
}

void sample_free(Sample *sample) {
    if (sample) {
        plan_release(&sample->plan);
        free(sample->input.data);
        free(sample->result.data);
        free(sample);
    }
}
