#include "daemon/bake/inputs.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/bake/report.h"
#include "proto/clock.h"

Bytes input_bytes(const Job *job, size_t index) {
    const Input *input = &job->inputs[index];
    return (Bytes){job->payload.data + input->offset, input->info.size};
}

static void free_payload(Job *job) {
    free(job->payload.data);
    job->payload = (Bytes){0};
}

bool inputs_decode(Job *job) {
    const int64_t start = clock_ns();
    bool borrowed = false;
    for (size_t i = 0; i < job->input_count; i++) {
        Input *input = &job->inputs[i];
        const Bytes bytes = input_bytes(job, i);
        if (input->info.is_pixels ? !image_from_pixels(input->info.pixels, bytes.data, false,
                                                       &input->image, &job->error)
                                  : !image_decode(bytes, &input->image, &job->error)) {
            job->failed_input = (int64_t)i;
            return false;
        }
        if (input->image.has_foreign_profile) {
            report_foreign_profile(job, i);
        }
        borrowed |= !input->image.owns_texels;
    }
    if (!borrowed) {
        free_payload(job);
    }
    job->bake->decode_ns = clock_ns() - start;
    return true;
}

static bool count_images(Job *job, Texture *texture) {
    const ShapeChoice shape = (ShapeChoice)options_get(&job->options, OPTION_SHAPE);
    const uint32_t count = (uint32_t)job->input_count;
    *texture = (Texture){.faces = shape == SHAPE_CUBE || shape == SHAPE_CUBE_ARRAY ? 6 : 1};
    texture->depth = shape == SHAPE_VOLUME ? count : 0;
    texture->layers =
        shape == SHAPE_ARRAY || shape == SHAPE_CUBE_ARRAY ? count / texture->faces : 0;
    return texture_image_count(texture) * GREATER(texture->depth, 1) == count ||
           FAIL(&job->error, ERROR_USAGE, "%u input%s cannot make the shape %s%s", count,
                count > 1 ? "s" : "", option_choice(OPTION_SHAPE, shape),
                shape == SHAPE_2D ? "; use --shape array or volume" : "");
}

/* From the first header, before anything large is decoded. */
static bool size_images(Job *job, Texture *texture) {
    PixelShape shape = job->inputs[0].info.pixels;
    if (job->inputs[0].info.is_pixels || image_inspect(input_bytes(job, 0), &shape, &job->error)) {
        texture->width = shape.width;
        texture->height = shape.height;
        if (texture->faces > 1 && shape.width != shape.height) {
            error_set(&job->error, ERROR_INPUT, "a cube's faces must be square");
        } else if (texture_check(texture, &job->error)) {
            return true;
        }
    }
    job->failed_input = 0;
    return false;
}

bool inputs_stack(Job *job, Texture *texture) {
    if (!count_images(job, texture) || !size_images(job, texture) || !inputs_decode(job)) {
        return false;
    }
    const PixelShape first = job->inputs[0].image.shape;
    for (size_t i = 1; i < job->input_count; i++) {
        const PixelShape shape = job->inputs[i].image.shape;
        if (memcmp(&shape, &first, sizeof shape) != 0) {
            job->failed_input = (int64_t)i;
            return FAIL(&job->error, ERROR_INPUT,
                        "it is %ux%u %s %s, but the first input is %ux%u %s %s", shape.width,
                        shape.height, shape.channels == 1 ? "grey" : "colour",
                        pixel_type_name(shape.type), first.width, first.height,
                        first.channels == 1 ? "grey" : "colour", pixel_type_name(first.type));
        }
    }
    return true;
}

void inputs_release(Job *job) {
    for (size_t i = 0; i < job->input_count; i++) {
        image_release(&job->inputs[i].image);
    }
    free_payload(job);
}

TexelLayout image_layout(const Image *image) {
    static const int TYPES[PIXEL_TYPE_COUNT] = {
        [PIXEL_U8] = TEXEL_U8, [PIXEL_U16] = TEXEL_U16, [PIXEL_F32] = TEXEL_F32};
    return (TexelLayout){TYPES[image->shape.type], (int)image->shape.channels, 0,
                         (int)image->shape.width};
}
