// BC1 in four-colour mode, which is also the colour half of BC3.
#ifndef KILN_KERNELS_BC_BC1_GLSL
#define KILN_KERNELS_BC_BC1_GLSL

#include "kernels/bc/block.glsl"
#include "kernels/bc/line.glsl"

#define BC1_STEPS 3.0F
#define BC1_INSET 0.22F
// The total scatter below which a block is encoded as its mean: a variance of 6 codes squared.
#define BC1_FLAT 1536.0F

// One channel of both endpoints: the stored codes, the 8-bit values, and what rounding cost.
STRUCT(Bc1Channel) {
    vfloat code0, code1, value0, value1, cost;
};

STRUCT(Bc1Ends) {
    Bc1Channel r, g, b;
};

FN Bc1Channel bc1_pick_channel(vmask mask, Bc1Channel a, Bc1Channel b) {
    Bc1Channel c = {pick(mask, a.code0, b.code0), pick(mask, a.code1, b.code1),
                    pick(mask, a.value0, b.value0), pick(mask, a.value1, b.value1),
                    pick(mask, a.cost, b.cost)};
    return c;
}

// The best end 1 to go with a given end 0.
FN Bc1Channel bc1_complete(Fit fit, vfloat end0, vfloat end1, vfloat code0, int bits) {
    Bc1Channel c;
    c.code0 = code0;
    c.value0 = widened(code0, bits);
    vfloat d0 = c.value0 - end0;
    c.code1 = nearest_code(narrowed(end1 + give_of(fit) * d0, bits), bits);
    c.value1 = widened(c.code1, bits);
    vfloat d1 = c.value1 - end1;
    c.cost = d0 * (fit.stiff0 * d0 + 2.0F * fit.coupling * d1) + fit.stiff1 * d1 * d1;
    return c;
}

// Tries the codes on either side of end 0: errors in the two ends can cancel along the ramp.
FN Bc1Channel bc1_round_channel(Fit fit, vfloat end0, vfloat end1, int bits) {
    vfloat scaled = narrowed(end0, bits);
    Bc1Channel below = bc1_complete(fit, end0, end1, nearest_code(scaled - 0.5F, bits), bits);
    Bc1Channel above = bc1_complete(fit, end0, end1, nearest_code(scaled + 0.5F, bits), bits);
    return bc1_pick_channel(less(above.cost, below.cost), above, below);
}

FN Bc1Ends bc1_round_ends(Fit fit) {
    Bc1Ends ends = {bc1_round_channel(fit, fit.end0.r, fit.end1.r, 5),
                    bc1_round_channel(fit, fit.end0.g, fit.end1.g, 6),
                    bc1_round_channel(fit, fit.end0.b, fit.end1.b, 5)};
    return ends;
}

FN Ramp bc1_ramp(Bc1Ends ends) {
    return ramp_between(color_of(ends.r.value0, ends.g.value0, ends.b.value0, splat(0.0F)),
                        color_of(ends.r.value1, ends.g.value1, ends.b.value1, splat(0.0F)), 3,
                        BC1_STEPS);
}

// Every texel on step 1. Between two codes, that step reaches a flat colour three times as finely
// as an endpoint can.
FN StepSums bc1_flat_steps(Color sum) {
    StepSums sums = {splat(16.0F), splat(16.0F), sum};
    return sums;
}

FN StepSums bc1_pick_steps(vmask mask, StepSums a, StepSums b) {
    StepSums sums = {pick(mask, a.w, b.w), pick(mask, a.ww, b.ww), color_pick(mask, a.wc, b.wc)};
    return sums;
}

FN vint bc1_pack_color(vfloat r, vfloat g, vfloat b) {
    return to_int(r * 2048.0F + g * 32.0F + b);
}

// `steps` has two bits a texel, in ramp order.
FN Block bc1_pack(Bc1Ends ends, vint steps) {
    const int low_bits = 0x55555555;
    vint color0 = bc1_pack_color(ends.r.code0, ends.g.code0, ends.b.code0);
    vint color1 = bc1_pack_color(ends.r.code1, ends.g.code1, ends.b.code1);
    // Steps 0 1 2 3 are stored as 0 2 3 1.
    vint upper = (steps >> 1) & low_bits;
    vint indices = upper | (((steps ^ upper) & low_bits) << 1);
    // Four-colour mode needs the greater colour first. Equal ones have every texel on step 0,
    // which three-colour mode decodes alike, so no texel turns transparent.
    vmask swap = lessi(color0, color1);
    Block block = empty_block();
    block.words[0] = picki(swap, color1 | (color0 << 16), color0 | (color1 << 16));
    block.words[1] = indices ^ keepi(swap, splati(low_bits));
    return block;
}

FN Block bc1_encode(const vint texels[16]) {
    Color colors[16];
    vfloat positions[16];
    unpack_colors(texels, colors);
    Moments moments = moments_of(colors, whole_block());
    Scatter scatter = scatter_of(moments);
    Spread spread = project(colors, whole_block(), principal_axis(scatter, 3, 0), 3, positions);
    StepSums sums = first_steps(colors, whole_block(), positions, spread, BC1_STEPS, BC1_INSET);
    vmask flat_block = less(scatter.r.r + scatter.g.g + scatter.b.b, splat(BC1_FLAT));
    sums = bc1_pick_steps(flat_block, bc1_flat_steps(moments.sum), sums);
    Bc1Ends ends = bc1_round_ends(fit_steps(moments.count, moments.sum, sums, BC1_STEPS));

    Ramp ramp = bc1_ramp(ends);
    vint steps = splati(0);
    UNROLL
    for (int i = 0; i < 16; i++) {
        steps |= round_to_int(position_on(ramp, colors[i], 3, BC1_STEPS)) << (2 * i);
    }
    return bc1_pack(ends, steps);
}

#endif
