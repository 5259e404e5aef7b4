#include "daemon/plan/passes.h"

#include <stdlib.h>

#include "kernels/bc/params.glsl"

_Static_assert(sizeof(ReduceParams) <= KERNEL_PARAM_BYTES, "parameters must fit push constants");

size_t layout_row_bytes(TexelLayout layout) {
    const int texels = layout.type == TEXEL_PLANES ? plane_floats(layout) : layout.width;
    return (size_t)texels * (size_t)layout.channels * (size_t)channel_bytes(layout);
}

Picture plan_add_picture(Plan *plan, TexelLayout layout, int32_t height, uint8_t *data) {
    return (Picture){plan_add_surface(plan, layout_row_bytes(layout), height, data), layout,
                     height};
}

Picture plan_convert(Plan *plan, Picture source, TexelLayout layout, Account account,
                     uint8_t *data) {
    layout.width = source.layout.width;
    const Picture target = plan_add_picture(plan, layout, source.height, data);
    const ConvertParams params = {source.layout, layout};
    const Pass pass = {
        .kernel = KERNEL_CONVERT,
        .account = account,
        .sources = {{.surface = source.surface, .step = 1, .count = 1}},
        .target = target.surface,
        .columns = layout.width,
    };
    plan_add_pass(plan, &pass, &params, sizeof params);
    return target;
}

Picture plan_reduce(Plan *plan, Picture source, const Reduction *reduction) {
    const TexelLayout layout = {TEXEL_PLANES, reduction->planes,
                                reduction->weighted ? TEXEL_WEIGHTED : 0,
                                halved(source.layout.width)};
    const Picture target = plan_add_picture(plan, layout, halved(source.height), NULL);
    ReduceParams params = {.source = source.layout, .target = layout};
    params.x = filter_axis(reduction->filter, reduction->wrap[0], source.layout.width, 0);
    params.y = filter_axis(reduction->filter, reduction->wrap[1], source.height,
                           filter_axis_end(&params.x));
    const size_t weight_count = (size_t)filter_axis_end(&params.y);
    float *weights = calloc(weight_count, sizeof *weights);
    if (!weights) {
        plan->failed = true;
        return target;
    }
    filter_fill(reduction->filter, &params.x, source.layout.width, weights);
    filter_fill(reduction->filter, &params.y, source.height, weights);
    const Pass pass = {
        .kernel = KERNEL_REDUCE,
        .account = ACCOUNT_MIPS,
        .sources = {{source.surface, 2, params.y.first_tap, params.y.taps,
                     params.y.wrap == WRAP_REPEAT}},
        .target = target.surface,
        .columns = layout.width,
        .table = {(uint8_t *)weights, weight_count * sizeof *weights},
    };
    plan_add_pass(plan, &pass, &params, sizeof params);
    return target;
}

void plan_encode_blocks(Plan *plan, Picture source, KernelId kernel, size_t block_bytes,
                        uint8_t *data) {
    const int32_t columns = (source.layout.width + 3) / 4;
    const BlockParams params = {source.layout};
    const Pass pass = {
        .kernel = kernel,
        .account = ACCOUNT_ENCODE,
        .sources = {{.surface = source.surface, .step = 4, .count = 4}},
        .target =
            plan_add_surface(plan, (size_t)columns * block_bytes, (source.height + 3) / 4, data),
        .columns = columns,
    };
    plan_add_pass(plan, &pass, &params, sizeof params);
}
