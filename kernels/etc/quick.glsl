// ETC's first stage: each half's mean with its best table, cut both ways, against a plane.
#ifndef KILN_KERNELS_ETC_QUICK_GLSL
#define KILN_KERNELS_ETC_QUICK_GLSL

#include "kernels/bc/weights.glsl"
#include "kernels/etc/planar.glsl"

// A block nears a limit if a code is within its own range, plus this, of 0 or 255.
#define LIMIT_MARGIN 8

// A byte for each colour channel.
FN vint block_weights(const Twin twins[8], BlockParams params) {
    if (params.by_angle == 0) {
        return splati(params.weights & COLOR_BYTES);
    }
    Color weights = weights_of(params, moments_of(twins, whole_block(), 3));
    return max_bytes(packed_codes(weights), splati(GREY_STEP));
}

// The differential mode where the means are near enough, or where there is no other.
FN Choice quick_halves(const Twin twins[8], Measure measure, bool is_flipped, bool has_individual) {
    Half parts[2];
    vint fine[2];
    vint coarse[2];
    ALWAYS_UNROLL
    for (int side = 0; side < 2; side++) {
        parts[side] = half_of(twins, measure, is_flipped, side);
        fine[side] = packed_codes(color_scale(parts[side].sum, splat(0.0151960784F)));
        coarse[side] = packed_codes(color_scale(parts[side].sum, splat(0.00735294118F)));
    }
    vmask is_fine = either(are_near(fine[0], fine[1]), every_lane(!has_individual));
    if (!has_individual) {
        vint low = max_bytes(fine[0], splati(4 * GREY_STEP)) - 4 * GREY_STEP;
        fine[1] = min_bytes(max_bytes(fine[1], low), fine[0] + 3 * GREY_STEP);
    }
    vint mode = keepi(is_fine, splati(MODE_DIFFERENTIAL));
    Side first = estimate_side(parts[0], picki(is_fine, fine[0], coarse[0]), mode, measure);
    Side second = estimate_side(parts[1], picki(is_fine, fine[1], coarse[1]), mode, measure);
    return choice_of(mode, every_lane(is_flipped), first.side, second.side,
                     first.error + second.error);
}

// By brightness alone.
FN vint quick_planes(const Twin twins[8], Choice choice, Measure measure) {
    vpair middles[2];
    vpair bounds[2];
    ALWAYS_UNROLL
    for (int side = 0; side < 2; side++) {
        vint index = table_of(choice.sides[side]);
        vfloat sum =
            lookup16(CONSTANTS.etc.modifiers, index) + lookup16(CONSTANTS.etc.modifiers, index + 8);
        middles[side] =
            twin_dot(texel_twice(widened_side(choice.sides[side], choice.mode)), measure.shares, 3);
        bounds[side] = (twice(to_int(sum)) * measure.unit) >> 1;
    }
    vpair negative = splat_pair(0);
    vpair large = splat_pair(0);
    ALWAYS_UNROLL
    for (int i = 7; i >= 0; i--) {
        int side = i >> 2;
        int flipped_side = i & 1;
        vpair offset = twin_dot(twins[i], measure.shares, 3) -
                       pick_pair(choice.is_flipped, middles[flipped_side], middles[side]);
        vpair bound = pick_pair(choice.is_flipped, bounds[flipped_side], bounds[side]);
        negative = (negative << 2) - (offset >> 15);
        large = (large << 2) - less_pairs(bound, max_pairs(offset, -offset));
    }
    vpair places = pair_of(splati(1), splati(2));
    return dot_pairs(negative, places) | (dot_pairs(large, places) << 16);
}

FN vint traits_of_range(const vint texels[16]) {
    vint low = texels[0];
    vint high = texels[0];
    ALWAYS_UNROLL
    for (int i = 1; i < 16; i++) {
        low = min_bytes(low, texels[i]);
        high = max_bytes(high, texels[i]);
    }
    vint range = (high - low) & COLOR_BYTES;
    vint room = min_bytes(low, ~high);
    vint widest = maxi(maxi(byte_of(range, 0), byte_of(range, 1)), byte_of(range, 2));
    vint tightest = mini(mini(byte_of(room, 0), byte_of(room, 1)), byte_of(room, 2));
    return keepi(equali(range, splati(0)), splati(ETC_IS_FLAT)) |
           keepi(lessi(tightest, widest + LIMIT_MARGIN), splati(ETC_NEARS_LIMIT));
}

// The halves are handed on in Progress.leads and .latest, with the mode and the flip in spare bits.
FN Choice choice_handed_on(Progress progress) {
    return choice_of(shift_right(progress.leads, 28), has_bit(progress.latest, 28),
                     progress.leads & 0x0FFFFFFF, progress.latest & 0x0FFFFFFF, progress.error);
}

// It takes every texel to count, so later stages must start afresh on a partial block.
FN Progress etc_quick(const vint texels[16], BlockParams params) {
    Twin twins[8];
    column_twins(texels, twins);
    vint weights = block_weights(twins, params);
    Measure measure = measure_of(weights, true, splati(ALL_TEXELS), splati(0));
    Choice choice = no_choice();
    UNROLL
    for (int flip = 0; flip < 2; flip++) {
        choice = better_choice(
            choice, quick_halves(twins, measure, flip == 1, params.variant != VARIANT_CUT_OUT));
    }
    // An estimate of 0 may be a rounded one.
    Progress progress =
        progress_of(indexed_block(halves_header(choice), quick_planes(twins, choice, measure)),
                    maxf(choice.error, splat(0.5F)));
    progress.traits = splati(ETC_IS_ESTIMATED);
    progress.leads = choice.sides[0] | (choice.mode << 28);
    progress.latest = choice.sides[1] | keepi(choice.is_flipped, splati(1 << 28));
    if (params.variant != VARIANT_ETC1) {
        Progress planar = encode_planar(twins, measure, false);
        progress = pick_progress(less(planar.error, progress.error), planar, progress);
    }
    progress.traits |= traits_of_range(texels) | (weights << 8);
    return progress;
}

#endif
