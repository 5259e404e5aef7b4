#include "daemon/bake/inputs.h"

#include <stdlib.h>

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
        borrowed |= !input->image.owns_texels;
    }
    if (!borrowed) {
        free_payload(job);
    }
    job->bake->decode_ns = clock_ns() - start;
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
