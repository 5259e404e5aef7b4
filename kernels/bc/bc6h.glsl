// BC6H. Error is that of log(1 + x): relative in bright texels, and absolute in dark ones. A quick
// fit comes first, and then a stage for each effort, which searches harder on more of the blocks. A
// block comes as its texels' red and green halves, and then their blue ones.
#include "kernels/bc/bc6h_quick.glsl"
#include "kernels/bc/bc6h_search.glsl"

#define TEXEL_WORDS 2
#define BLOCK_WORDS 4

// Squared errors over a block, in stops, up to which an effort leaves it as it is.
#define BC6H_DRAFT_ENOUGH 1e29F
#define BC6H_FAST_ENOUGH 0.05F
#define BC6H_NORMAL_ENOUGH 0.004F

FN Progress first_stage(const vint words[32], vint members, BlockParams params) {
    Progress unserved = progress_of(empty_block(), splat(1e30F));
    if (params.variant == VARIANT_SIGNED) {
        return unserved;
    }
    return pick_progress(equali(members, splati(ALL_TEXELS)), bc6h_quick(words), unserved);
}

FN int stage_count(BlockParams params) {
    return params.effort + 1;
}

FN vmask wants_stage(int effort, Progress progress, BlockParams params) {
    return less(splat(effort == EFFORT_DRAFT    ? BC6H_DRAFT_ENOUGH
                      : effort == EFFORT_FAST   ? BC6H_FAST_ENOUGH
                      : effort == EFFORT_NORMAL ? BC6H_NORMAL_ENOUGH
                                                : -1.0F),
                progress.error);
}

FN Progress later_stage(int effort, const vint words[32], vint members, Progress progress,
                        BlockParams params) {
    // A CPU gains from code for each.
    bool is_signed = params.variant == VARIANT_SIGNED;
    Bc6Choice found = LANES > 1 && !is_signed
                          ? bc6h_search(words, members, effort, false)
                          : bc6h_search(words, members, effort, LANES > 1 || is_signed);
    return keep_better(progress, bc6h_block(found.ends, found.number, found.anchor, found.indices),
                       found.error);
}
