// BC4 with the eight-value ramp, which is also each half of BC5 and the alpha half of BC3.
#ifndef KILN_KERNELS_BC_BC4_GLSL
#define KILN_KERNELS_BC_BC4_GLSL

#include "kernels/bc/block.glsl"
#include "kernels/bc/line.glsl"

#define BC4_STEPS 7.0F
#define BC4_INSET 0.22F

// Turns eight 3-bit steps, 0 at the greater endpoint, into indices: 0 1 ... 6 7 is 0 2 ... 7 1.
FN vint bc4_indices(vint steps) {
    const int low_bits = 0x249249;
    vint next = ((steps & (3 * low_bits)) + low_bits) ^ (steps & (4 * low_bits));
    return next ^ (~((next >> 1) | (next >> 2)) & low_bits);
}

FN Block bc4_pack(const vfloat values[16], vfloat low, vfloat high) {
    // With equal endpoints every step is 0, which the six-value ramp decodes alike.
    vfloat scale = BC4_STEPS * reciprocal(maxf(high - low, splat(1.0F)), 2);
    vfloat top = keep(less(low, high), splat(BC4_STEPS));
    vint halves[2] = {splati(0), splati(0)};
    UNROLL
    for (int i = 0; i < 16; i++) {
        vfloat position = minf(maxf((high - values[i]) * scale, splat(0.0F)), top);
        halves[i >> 3] |= round_to_int(position) << (3 * (i & 7));
    }
    Block block = put_bits(empty_block(), 0, 16, to_int(high + 256.0F * low));
    block = put_bits(block, 16, 24, bc4_indices(halves[0]));
    return put_bits(block, 40, 24, bc4_indices(halves[1]));
}

FN Block bc4_encode_channel(const vint texels[16], int channel) {
    Color colors[16];
    vfloat values[16];
    vfloat sum = splat(0.0F);
    Spread spread = {splat(255.0F), splat(0.0F)};
    for (int i = 0; i < 16; i++) {
        values[i] = texel_channel(texels[i], channel);
        colors[i] = color_all(values[i]);
        sum += values[i];
        spread.low = minf(spread.low, values[i]);
        spread.high = maxf(spread.high, values[i]);
    }
    StepSums sums = first_steps(colors, whole_block(), values, spread, BC4_STEPS, BC4_INSET);
    Fit fit = fit_steps(splat(16.0F), color_all(sum), sums, BC4_STEPS);
    // An end at 0 or 255 stays there: in a mask or in alpha those two codes carry meaning.
    vfloat low = keep(less(splat(0.0F), spread.low), nearest_code(fit.end0.r, 8));
    vfloat high = nearest_code(fit.end1.r + give_of(fit) * (low - fit.end0.r), 8);
    high = pick(less(spread.high, splat(255.0F)), maxf(high, low), spread.high);
    // Eight steps over fewer than eight codes hit each of them.
    vmask narrow = less(spread.high - spread.low, splat(8.0F));
    return bc4_pack(values, pick(narrow, spread.low, low), pick(narrow, spread.high, high));
}

FN Block bc4_encode(const vint texels[16]) {
    return bc4_encode_channel(texels, 0);
}

FN Block bc5_encode(const vint texels[16]) {
    return join_blocks(bc4_encode_channel(texels, 0), bc4_encode_channel(texels, 1));
}

#endif
