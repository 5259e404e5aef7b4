#include "daemon/plan/blocks.h"

#include "kernels/rdo/params.glsl"

enum {
    WIDEST_LANES = 16,
};

static int block_words(KernelId kernel) {
    return kernel == KERNEL_BC1 || kernel == KERNEL_BC4 || kernel == KERNEL_ETC ||
                   kernel == KERNEL_EAC_R
               ? 2
               : 4;
}

/* Each effort's cost over the kernel's own, which is that of EFFORT_FAST. */
static float work_of(BlockEncoding encoding) {
    static const float WORK[KERNEL_COUNT][EFFORT_BEST + 1] = {
        [KERNEL_BC1] = {0.4F, 1, 8, 60},   [KERNEL_BC3] = {0.5F, 1, 8, 50},
        [KERNEL_BC4] = {1, 1, 6, 13},      [KERNEL_BC5] = {1, 1, 11, 28},
        [KERNEL_BC6H] = {0.7F, 1, 5, 40},  [KERNEL_BC7] = {0.3F, 1, 4, 40},
        [KERNEL_ETC] = {0.8F, 1, 14, 75},  [KERNEL_ETC_ALPHA] = {0.7F, 1, 8, 50},
        [KERNEL_EAC_R] = {0.8F, 1, 4, 45}, [KERNEL_EAC_RG] = {0.8F, 1, 4, 45},
    };
    const bool must_search =
        encoding.weights && (encoding.kernel == KERNEL_BC1 || encoding.kernel == KERNEL_BC3);
    return WORK[encoding.kernel]
               [must_search ? GREATER(encoding.effort, EFFORT_NORMAL) : encoding.effort];
}

double encoding_cost(BlockEncoding encoding) {
    const bool is_bc7 = encoding.kernel == KERNEL_BC7;
    const float rdo = kernel_info(is_bc7 ? KERNEL_RDO_BC7 : KERNEL_RDO_RAMPS)->cost /
                      (float)(is_bc7 ? BC7_RUN : RAMPS_RUN);
    return (double)(kernel_info(encoding.kernel)->cost * work_of(encoding) +
                    (encoding.lambda > 0 ? rdo : 0)) /
           16;
}

static SurfaceId add_blocks(Plan *plan, size_t row_bytes, int32_t rows, uint8_t *data,
                            Share share) {
    const SurfaceId id = plan_add_surface(plan, row_bytes, rows, data);
    plan->surfaces[id].share = share;
    return id;
}

static RdoParams rdo_params(BlockEncoding encoding, BlockParams blocks) {
    RdoParams params = {blocks, encoding.lambda, block_words(encoding.kernel), {0, 1}};
    if (encoding.kernel == KERNEL_BC1) {
        params.halves[0] = HALF_COLORS;
    } else if (encoding.kernel == KERNEL_BC3) {
        params.halves[0] = encoding.variant == VARIANT_EXPLICIT_ALPHA ? HALF_KEPT : 3;
        params.halves[1] = HALF_COLORS;
    }
    return params;
}

/* `encoder` is the pass that made the blocks. */
static void plan_rdo(Plan *plan, const Pass *encoder, RdoParams params, SurfaceId target) {
    const bool is_bc7 = encoder->kernel == KERNEL_BC7;
    const int32_t run = is_bc7 ? BC7_RUN : RAMPS_RUN;
    const int32_t runs = (encoder->columns + run - 1) / run;
    const Pass pass = {
        .kernel = is_bc7 ? KERNEL_RDO_BC7 : KERNEL_RDO_RAMPS,
        .account = ACCOUNT_ENCODE,
        .sources = {encoder->sources[0], {.surface = encoder->target, .step = 1, .count = 1}},
        .target = target,
        .columns = runs,
        .work = (float)LESSER(encoder->columns, run) / (float)run,
        .band_rows = (4 * WIDEST_LANES + runs - 1) / runs,
    };
    plan_add_pass(plan, &pass, &params, sizeof params);
}

void plan_encode_blocks(Plan *plan, Picture source, BlockEncoding encoding, uint8_t *data) {
    const int32_t columns = (source.layout.width + 3) / 4;
    const int32_t rows = (source.height + 3) / 4;
    const size_t row_bytes =
        (size_t)columns * (size_t)block_words(encoding.kernel) * sizeof(int32_t);
    const bool has_rdo = encoding.lambda > 0;
    const BlockParams params = {source.layout, encoding.effort, encoding.variant,
                                encoding.weights ? encoding.weights : EVEN_WEIGHTS,
                                encoding.by_angle};
    const Pass pass = {
        .kernel = encoding.kernel,
        .account = ACCOUNT_ENCODE,
        .sources = {{.surface = source.surface, .step = 4, .count = 4}},
        .target = add_blocks(plan, row_bytes, rows, has_rdo ? NULL : data, encoding.share),
        .columns = columns,
        .work = work_of(encoding),
    };
    plan_add_pass(plan, &pass, &params, sizeof params);
    if (has_rdo) {
        plan_rdo(plan, &pass, rdo_params(encoding, params),
                 add_blocks(plan, row_bytes, rows, data, encoding.share));
    }
}
