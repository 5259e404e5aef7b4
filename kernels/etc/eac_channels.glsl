// EAC R11 and RG11, signed or not, from texels with two channels of 16 bits. BLOCK_WORDS is defined
// first, and says which.
#include "kernels/etc/eac.glsl"

#define TEXEL_WORDS 1

FN Progress first_stage(const vint texels[16], vint members, BlockParams params) {
    Block block = empty_block();
    for (int channel = BLOCK_WORDS / 2 - 1; channel >= 0; channel--) {
        block = join_blocks(encode_eac_channel(texels, members, channel, params), block);
    }
    return progress_of(block, splat(0.0F));
}

FN int stage_count(BlockParams params) {
    return 0;
}

FN vmask wants_stage(int stage, Progress progress, BlockParams params) {
    return every_lane(false);
}

FN Progress later_stage(int stage, const vint texels[16], vint members, Progress progress,
                        BlockParams params) {
    return progress;
}
