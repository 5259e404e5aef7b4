#include "daemon/sample/sample.h"

#include <stdlib.h>

#include "daemon/sample/builder.h"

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
    case KERNEL_RESAMPLE:
        build_resample(&builder);
        break;
    case KERNEL_ADJUST:
        build_adjust(&builder);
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
    case KERNEL_SAT_DIGITS:
    case KERNEL_SAT_TOTALS:
    case KERNEL_SAT_SCAN:
    case KERNEL_SAT_SLICES:
    case KERNEL_SAT_ROUND:
        build_sat(&builder, kernel);
        break;
    case KERNEL_NOISE:
        build_noise(&builder);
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
        program_free(sample->program);
        free(sample->input.data);
        free(sample->result.data);
        free(sample);
    }
}
