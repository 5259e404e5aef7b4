// BC7. Every block tries mode 6; one that is not yet good also tries its best split in two (modes
// 1 and 3, or 7 with alpha) and its most independent channel on its own (modes 4 and 5).
#include "kernels/bc/bc7_ends.glsl"
#include "kernels/bc/bc7_indices.glsl"
#include "kernels/bc/bc7_partition.glsl"

// A squared error over the block below which no other mode is tried.
#define BC7_GOOD_ENOUGH 6.0F
#define BC7_INSET 0.1F

STRUCT(Candidate) {
    Block block;
    vfloat error;
};

// One ramp over the whole block, ready to store.
STRUCT(WholeRamp) {
    Bc7Ends ends;
    Indices indices;
    vfloat error;
};

STRUCT(Split) {
    vint number, members;
    Moments moments0, moments1;
};

FN Candidate better_of(Candidate best, vmask allowed, Candidate other) {
    vmask wins = both(allowed, less(other.error, best.error));
    best.block = pick_block(wins, other.block, best.block);
    best.error = pick(wins, other.error, best.error);
    return best;
}

FN Fit fit_ramp(const Color colors[16], Subset subset, Moments moments, Color axis, int channels,
                int index_bits) {
    vfloat positions[16];
    float steps = ramp_steps(index_bits);
    Spread spread = project(colors, subset, axis, channels, positions);
    StepSums sums = first_steps(colors, subset, positions, spread, steps, BC7_INSET);
    return fit_steps(moments.count, moments.sum, sums, steps);
}

FN Ramp ramp_of(Bc7Ends ends, int channels, int index_bits) {
    return ramp_between(ends.first.value, ends.second.value, channels, ramp_steps(index_bits));
}

FN WholeRamp whole_ramp(const Color colors[16], Bc7Ends ends, int channels, int index_bits) {
    Ramp ramp = ramp_of(ends, channels, index_bits);
    Assignment chosen = assign_indices(colors, whole_block(), ramp, ramp, channels, index_bits);
    vmask swap = first_anchor_set(chosen.indices, index_bits);
    WholeRamp result = {swap_ends_where(swap, ends),
                        invert_where(swap, chosen.indices, splati(-1), splati(-1)), chosen.error};
    return result;
}

// Stores a subset's ends. Each channel's codes follow one another, `stride` bits from the last's.
FN Block put_ends(Block block, int at, int stride, Bc7Ends ends, int channels, int bits) {
    Color pairs = color_along(ends.first.code, ends.second.code, to_float(splati(1 << bits)));
    block = put_bits(block, at, 2 * bits, to_int(pairs.r));
    if (channels >= 3) {
        block = put_bits(block, at + stride, 2 * bits, to_int(pairs.g));
        block = put_bits(block, at + 2 * stride, 2 * bits, to_int(pairs.b));
    }
    if (channels == 4) {
        block = put_bits(block, at + 3 * stride, 2 * bits, to_int(pairs.a));
    }
    return block;
}

FN vint pbit_pair(Bc7Ends ends) {
    return to_int(ends.first.pbit + 2.0F * ends.second.pbit);
}

FN Block block_of_mode(int mode) {
    return put_bits(empty_block(), mode, 1, splati(1));
}

FN Candidate try_mode6(const Color colors[16], Moments whole, Color axis) {
    Fit fit = fit_ramp(colors, whole_block(), whole, axis, 4, 4);
    WholeRamp ramp = whole_ramp(colors, round_ends(fit, 4, 7, PBITS_EACH), 4, 4);
    Block block = put_ends(block_of_mode(6), 7, 14, ramp.ends, 4, 7);
    block = put_bits(block, 63, 2, pbit_pair(ramp.ends));
    Candidate result = {put_indices(block, 65, 63, ramp.indices, 4), ramp.error};
    return result;
}

FN Split split_block(const Color colors[16], Moments whole, Color axis) {
    Split split;
    split.number = best_partition(colors, whole, axis);
    split.members = lookupi(CONSTANTS.bc7_members, split.number);
    split.moments1 = moments_of(colors, some_texels(split.members));
    split.moments0 = moments_without(whole, split.moments1);
    return split;
}

FN Bc7Ends subset_ends(const Color colors[16], vint members, Moments moments, int channels,
                       int bits, int pbits, int index_bits) {
    Color axis = principal_axis(scatter_of(moments), channels, 1);
    Fit fit = fit_ramp(colors, some_texels(members), moments, axis, channels, index_bits);
    return round_ends(fit, channels, bits, pbits);
}

// Modes 1, 3 and 7, which differ only in these widths.
FN Candidate try_split(const Color colors[16], Split split, int mode) {
    int channels = mode == 7 ? 4 : 3;
    int bits = mode == 1 ? 6 : mode == 3 ? 7 : 5;
    int pbits = mode == 1 ? PBITS_SHARED : PBITS_EACH;
    int index_bits = mode == 1 ? 3 : 2;
    Bc7Ends ends0 =
        subset_ends(colors, ~split.members, split.moments0, channels, bits, pbits, index_bits);
    Bc7Ends ends1 =
        subset_ends(colors, split.members, split.moments1, channels, bits, pbits, index_bits);
    Assignment chosen =
        assign_indices(colors, some_texels(split.members), ramp_of(ends0, channels, index_bits),
                       ramp_of(ends1, channels, index_bits), channels, index_bits);

    vint anchor = lookupi(CONSTANTS.bc7_anchors, split.number);
    vmask swap0 = first_anchor_set(chosen.indices, index_bits);
    vmask swap1 = second_anchor_set(chosen.indices, anchor, index_bits);
    Indices indices =
        invert_where(swap0, chosen.indices, ~chosen.second_subset.low, ~chosen.second_subset.high);
    indices = invert_where(swap1, indices, chosen.second_subset.low, chosen.second_subset.high);
    ends0 = swap_ends_where(swap0, ends0);
    ends1 = swap_ends_where(swap1, ends1);

    int ends_at = mode + 7;
    int pbits_at = ends_at + 4 * bits * channels;
    Block block = put_bits(block_of_mode(mode), mode + 1, 6, split.number);
    block = put_ends(block, ends_at, 4 * bits, ends0, channels, bits);
    block = put_ends(block, ends_at + 2 * bits, 4 * bits, ends1, channels, bits);
    block = put_bits(block, pbits_at, pbits, pbit_pair(ends0) & (2 * pbits - 1));
    block = put_bits(block, pbits_at + pbits, pbits, pbit_pair(ends1) & (2 * pbits - 1));
    block = put_indices(block, pbits_at + 2 * pbits, 16 * index_bits - 2,
                        drop_second_anchor(indices, anchor, index_bits), index_bits);
    Candidate result = {block, chosen.error};
    return result;
}

// How far three channels lie from a line, given the variances of each and of each pair.
FN vfloat off_line(vfloat xx, vfloat yy, vfloat zz, vfloat xy, vfloat xz, vfloat yz) {
    vfloat minors = (xx * yy - xy * xy) + (xx * zz - xz * xz) + (yy * zz - yz * yz);
    return minors * reciprocal(xx + yy + zz + 1.0F, 1);
}

// The rotation, 0 for alpha and 1 to 3 for red to blue, that sets apart the channel without which
// the others lie closest to a line.
FN vint best_rotation(Scatter s) {
    vfloat left[4] = {off_line(s.r.r, s.g.g, s.b.b, s.r.g, s.r.b, s.g.b),
                      off_line(s.g.g, s.b.b, s.a.a, s.g.b, s.g.a, s.b.a),
                      off_line(s.r.r, s.b.b, s.a.a, s.r.b, s.r.a, s.b.a),
                      off_line(s.r.r, s.g.g, s.a.a, s.r.g, s.r.a, s.g.a)};
    vint rotation = splati(0);
    vfloat least = left[0];
    for (int i = 1; i < 4; i++) {
        rotation = picki(less(left[i], least), splati(i), rotation);
        least = minf(least, left[i]);
    }
    return rotation;
}

// Writes the three channels that share a ramp to `colors`, and the one set apart to `lone`'s red.
FN void rotate(INOUT(Color) colors[16], vint rotation, OUT(Color) lone[16]) {
    vmask red = equali(rotation, splati(1));
    vmask green = equali(rotation, splati(2));
    vmask blue = equali(rotation, splati(3));
    for (int i = 0; i < 16; i++) {
        Color c = colors[i];
        vfloat apart = pick(red, c.r, pick(green, c.g, pick(blue, c.b, c.a)));
        colors[i] =
            color_of(pick(red, c.a, c.r), pick(green, c.a, c.g), pick(blue, c.a, c.b), apart);
        lone[i] = color_all(apart);
    }
}

FN Fit fit_lone(const Color lone[16], Moments rotated, int index_bits) {
    rotated.sum = color_all(rotated.sum.a);
    return fit_ramp(lone, whole_block(), rotated, color_all(splat(1.0F)), 1, index_bits);
}

FN WholeRamp plain_ramp(const Color colors[16], Fit fit, int channels, int bits, int index_bits) {
    return whole_ramp(colors, round_ends(fit, channels, bits, PBITS_NONE), channels, index_bits);
}

FN Candidate mode5_block(vint rotation, WholeRamp color, WholeRamp lone) {
    Block block = put_bits(block_of_mode(5), 6, 2, rotation);
    block = put_ends(put_ends(block, 8, 14, color.ends, 3, 7), 50, 0, lone.ends, 1, 8);
    block = put_indices(put_indices(block, 66, 31, color.indices, 2), 97, 31, lone.indices, 2);
    Candidate result = {block, color.error + lone.error};
    return result;
}

// With `selection` 0 the lone channel has the 3-bit indices, with 1 the colour has.
FN Candidate mode4_block(vint rotation, int selection, WholeRamp color, WholeRamp lone) {
    Block block = put_bits(block_of_mode(4), 5, 3, rotation | (selection << 2));
    block = put_ends(put_ends(block, 8, 10, color.ends, 3, 5), 38, 0, lone.ends, 1, 6);
    block = put_indices(block, 50, 31, selection == 0 ? color.indices : lone.indices, 2);
    block = put_indices(block, 81, 47, selection == 0 ? lone.indices : color.indices, 3);
    Candidate result = {block, color.error + lone.error};
    return result;
}

// Modes 4 and 5. Rotates `colors`, so it comes last.
FN Candidate try_lone_channel(INOUT(Color) colors[16], Moments whole, Candidate best,
                              vmask wanted) {
    Color lone[16];
    vint rotation = best_rotation(scatter_of(whole));
    rotate(colors, rotation, lone);
    Moments moments = moments_of(colors, whole_block());
    Color axis = principal_axis(scatter_of(moments), 3, 1);
    Fit color2 = fit_ramp(colors, whole_block(), moments, axis, 3, 2);
    Fit lone2 = fit_lone(lone, moments, 2);
    best = better_of(best, wanted,
                     mode5_block(rotation, plain_ramp(colors, color2, 3, 7, 2),
                                 plain_ramp(lone, lone2, 1, 8, 2)));
    best = better_of(best, wanted,
                     mode4_block(rotation, 0, plain_ramp(colors, color2, 3, 5, 2),
                                 plain_ramp(lone, fit_lone(lone, moments, 3), 1, 6, 3)));
    Fit color3 = fit_ramp(colors, whole_block(), moments, axis, 3, 3);
    return better_of(best, wanted,
                     mode4_block(rotation, 1, plain_ramp(colors, color3, 3, 5, 3),
                                 plain_ramp(lone, lone2, 1, 6, 2)));
}

// Mode 5 holds any flat colour exactly. Seven bits miss every other code by one; a neighbouring
// second end, at index 1, makes that up.
FN Block flat_block(vint texel) {
    Block block = block_of_mode(5);
    UNROLL
    for (int channel = 0; channel < 3; channel++) {
        vint value = (texel >> (8 * channel)) & 255;
        vint code = value >> 1;
        vint shortfall = (value & 1) - (value >> 7);
        block = put_bits(block, 8 + 14 * channel, 14, code | ((code + shortfall) << 7));
    }
    vint alpha = shift_right(texel, 24);
    Indices all_ones = {splati(0x55555555), splati(0)};
    return put_indices(put_bits(block, 50, 16, alpha | (alpha << 8)), 66, 31, all_ones, 2);
}

FN Candidate try_splits(const Color colors[16], Moments whole, Color axis, Candidate best,
                        vmask wanted) {
    Split split = split_block(colors, whole, axis);
    vmask has_alpha = less(whole.sum.a, splat(16.0F * 255.0F));
    vmask opaque = both(wanted, invert(has_alpha));
    vmask translucent = both(wanted, has_alpha);
    if (any_lane(opaque)) {
        best = better_of(best, opaque, try_split(colors, split, 1));
        best = better_of(best, opaque, try_split(colors, split, 3));
    }
    if (any_lane(translucent)) {
        best = better_of(best, translucent, try_split(colors, split, 7));
    }
    return best;
}

FN Block bc7_encode(const vint texels[16]) {
    Color colors[16];
    unpack_colors(texels, colors);
    Moments whole = moments_of(colors, whole_block());
    Scatter scatter = scatter_of(whole);
    Color axis = principal_axis(scatter, 4, 2);
    vmask is_flat = less(scatter.r.r + scatter.g.g + scatter.b.b + scatter.a.a, splat(0.5F));
    Candidate exact = {flat_block(texels[0]), splat(-1.0F)};
    Candidate best = better_of(try_mode6(colors, whole, axis), is_flat, exact);

    vmask wanted = less(splat(BC7_GOOD_ENOUGH), best.error);
    if (any_lane(wanted)) {
        best = try_splits(colors, whole, axis, best, wanted);
        best = try_lone_channel(colors, whole, best, wanted);
    }
    return best.block;
}
