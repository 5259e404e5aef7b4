// Fitting a ramp of evenly spaced colours to some of a block's texels: the principal axis, then a
// least-squares fit of the endpoints to the steps that the texels fall on.
//
// Colours are 8-bit codes as floats. Their sums and products stay below 2^24, so moments are exact
// and a flat block's are exactly zero.
#ifndef KILN_KERNELS_BC_LINE_GLSL
#define KILN_KERNELS_BC_LINE_GLSL

#include "kernels/lanes/color.glsl"
#include "kernels/lanes/math.glsl"

// Which texels a fit covers. `whole` is a constant, so fits of whole blocks pay nothing for masks.
STRUCT(Subset) {
    bool whole;
    vint members;
};

// Sums over texels of 1, of each channel, and of each product of two channels.
STRUCT(Moments) {
    vfloat count;
    Color sum;
    vfloat rr, gg, bb, aa, rg, rb, gb, ra, ga, ba;
};

// The covariance matrix times the square of the texel count, by rows.
STRUCT(Scatter) {
    Color r, g, b, a;
};

// The texels' positions along a line.
STRUCT(Spread) {
    vfloat low, high;
};

// Sums over texels of their step w on a ramp, of w * w, and of w times their colour.
STRUCT(StepSums) {
    vfloat w, ww;
    Color wc;
};

// The best unrounded endpoints. Moving them by d0 and d1 adds to each channel's squared error
//     stiff0 * d0^2 + 2 * coupling * d0 * d1 + stiff1 * d1^2
STRUCT(Fit) {
    Color end0, end1;
    vfloat stiff0, stiff1, coupling;
};

FN Subset whole_block(void) {
    Subset subset = {true, splati(0xFFFF)};
    return subset;
}

FN Subset some_texels(vint members) {
    Subset subset = {false, members};
    return subset;
}

FN vfloat if_member(Subset subset, int texel, vfloat x) {
    return subset.whole ? x : keep(has_bit(subset.members, texel), x);
}

FN Moments moments_of(const Color colors[16], Subset subset) {
    vfloat z = splat(0.0F);
    Moments m = {z, color_all(z), z, z, z, z, z, z, z, z, z, z};
    for (int i = 0; i < 16; i++) {
        Color c = subset.whole ? colors[i] : color_keep(has_bit(subset.members, i), colors[i]);
        m.count += if_member(subset, i, splat(1.0F));
        m.sum = color_add(m.sum, c);
        m.rr = exact_mad(c.r, c.r, m.rr);
        m.gg = exact_mad(c.g, c.g, m.gg);
        m.bb = exact_mad(c.b, c.b, m.bb);
        m.aa = exact_mad(c.a, c.a, m.aa);
        m.rg = exact_mad(c.r, c.g, m.rg);
        m.rb = exact_mad(c.r, c.b, m.rb);
        m.gb = exact_mad(c.g, c.b, m.gb);
        m.ra = exact_mad(c.r, c.a, m.ra);
        m.ga = exact_mad(c.g, c.a, m.ga);
        m.ba = exact_mad(c.b, c.a, m.ba);
    }
    if (subset.whole) {
        m.count = splat(16.0F);
    }
    return m;
}

FN Moments moments_without(Moments m, Moments part) {
    Moments rest = {m.count - part.count, color_sub(m.sum, part.sum),
                    m.rr - part.rr,       m.gg - part.gg,
                    m.bb - part.bb,       m.aa - part.aa,
                    m.rg - part.rg,       m.rb - part.rb,
                    m.gb - part.gb,       m.ra - part.ra,
                    m.ga - part.ga,       m.ba - part.ba};
    return rest;
}

FN Scatter scatter_of(Moments m) {
    Scatter s;
    s.r = exact_along(color_scale(color_of(m.rr, m.rg, m.rb, m.ra), m.count), m.sum, -m.sum.r);
    s.g = exact_along(color_scale(color_of(m.rg, m.gg, m.gb, m.ga), m.count), m.sum, -m.sum.g);
    s.b = exact_along(color_scale(color_of(m.rb, m.gb, m.bb, m.ba), m.count), m.sum, -m.sum.b);
    s.a = exact_along(color_scale(color_of(m.ra, m.ga, m.ba, m.aa), m.count), m.sum, -m.sum.a);
    return s;
}

FN Color scatter_times(Scatter s, Color v, int channels) {
    return color_of(color_dot(s.r, v, channels), color_dot(s.g, v, channels),
                    color_dot(s.b, v, channels), color_dot(s.a, v, channels));
}

// The direction of greatest variance, by power iteration from the strongest channel's row. Its
// components are whole numbers, which rules out denormals, and its length is about 256 or 0.
FN Color principal_axis(Scatter s, int channels, int iterations) {
    Color axis = color_pick(less(s.r.r, s.g.g), s.g, s.r);
    vfloat strongest = maxf(s.r.r, s.g.g);
    axis = color_pick(less(strongest, s.b.b), s.b, axis);
    strongest = maxf(strongest, s.b.b);
    if (channels == 4) {
        axis = color_pick(less(strongest, s.a.a), s.a, axis);
        strongest = maxf(strongest, s.a.a);
    }
    vfloat shrink = reciprocal(maxf(strongest, splat(1.0F)), 0);
    for (int i = 0; i < iterations; i++) {
        axis = color_scale(scatter_times(s, axis, channels), shrink);
    }
    vfloat length2 = color_dot(axis, axis, channels) + 0.001F;
    return color_round(color_scale(axis, 256.0F * inverse_root(length2, 1)));
}

// Writes each texel's position along the axis, and returns the members' range.
FN Spread project(const Color colors[16], Subset subset, Color axis, int channels,
                  OUT(vfloat) positions[16]) {
    Spread spread = {splat(1e9F), splat(-1e9F)};
    for (int i = 0; i < 16; i++) {
        vfloat t = exact_dot(colors[i], axis, channels, splat(0.0F));
        vmask member = has_bit(subset.members, i);
        positions[i] = t;
        spread.low = minf(spread.low, subset.whole ? t : pick(member, t, spread.low));
        spread.high = maxf(spread.high, subset.whole ? t : pick(member, t, spread.high));
    }
    return spread;
}

FN StepSums no_steps(void) {
    StepSums sums = {splat(0.0F), splat(0.0F), color_all(splat(0.0F))};
    return sums;
}

FN StepSums add_step(StepSums sums, Color color, vfloat w) {
    sums.w += w;
    sums.ww = exact_mad(w, w, sums.ww);
    sums.wc = exact_along(sums.wc, color, w);
    return sums;
}

// Lays a ramp of `steps` steps over the spread, drawn in from each end by `inset` of a step (below
// one half), and puts each texel on its nearest step.
FN StepSums first_steps(const Color colors[16], Subset subset, const vfloat positions[16],
                        Spread spread, float steps, float inset) {
    vfloat scale =
        (steps + 2.0F * inset) * reciprocal(maxf(spread.high - spread.low, splat(1.0F)), 2);
    vfloat offset = spread.low * scale + inset;
    StepSums sums = no_steps();
    for (int i = 0; i < 16; i++) {
        vfloat w = round_even(positions[i] * scale - offset);
        sums = add_step(sums, colors[i], if_member(subset, i, w));
    }
    return sums;
}

FN Fit fit_steps(vfloat count, Color sum, StepSums sums, float steps) {
    vfloat share = reciprocal(count, 3);
    // Zero if all texels share a step. So is the numerator then, and both ends are the mean.
    vfloat variance = count * sums.ww - sums.w * sums.w;
    Color slope = color_scale(color_along(color_scale(sums.wc, count), sum, -sums.w),
                              reciprocal(maxf(variance, splat(1.0F)), 2));
    Fit fit;
    fit.end0 = color_scale(color_along(sum, slope, -sums.w), share);
    fit.end1 = color_along(fit.end0, slope, splat(steps));
    // All three are scaled by steps^2, which their users do not mind.
    fit.stiff1 = sums.ww;
    fit.coupling = steps * sums.w - sums.ww;
    fit.stiff0 = steps * (steps * count - sums.w) - fit.coupling;
    return fit;
}

// How far end 1 should move to make up for each unit that rounding moves end 0.
FN vfloat give_of(Fit fit) {
    return -fit.coupling * reciprocal(fit.stiff1 + 0.001F, 1);
}

// The 8-bit code that a decoder makes of a `bits`-bit one, by repeating its top bits.
FN vfloat widened(vfloat code, int bits) {
    vint narrow = to_int(code);
    return to_float((narrow << (8 - bits)) | (narrow >> (2 * bits - 8)));
}

// An 8-bit code on the scale of `bits` bits, unrounded.
FN vfloat narrowed(vfloat value, int bits) {
    return value * (splat(0.00392156863F) * to_float(splati((1 << bits) - 1)));
}

FN vfloat nearest_code(vfloat scaled, int bits) {
    return minf(maxf(round_even(scaled), splat(0.0F)), to_float(splati((1 << bits) - 1)));
}

// The endpoints as a decoder sees them, set up to find a colour's step.
STRUCT(Ramp) {
    Color start, span;
    vfloat offset, scale; // a colour is (dot(colour, span) + offset) * scale steps along
};

FN Ramp ramp_between(Color end0, Color end1, int channels, float steps) {
    Ramp ramp;
    ramp.start = end0;
    ramp.span = color_sub(end1, end0);
    vfloat length2 = exact_dot(ramp.span, ramp.span, channels, splat(0.0F));
    ramp.scale = steps * reciprocal(maxf(length2, splat(1.0F)), 2);
    ramp.offset = -exact_dot(end0, ramp.span, channels, splat(0.0F));
    return ramp;
}

// Unrounded, within [0, steps].
FN vfloat position_on(Ramp ramp, Color color, int channels, float steps) {
    return clampf(exact_dot(color, ramp.span, channels, ramp.offset) * ramp.scale, 0.0F, steps);
}

#endif
