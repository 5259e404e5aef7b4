// The closest that ETC comes to one colour: every modifier of every mode, with its nearest codes.
#ifndef KILN_KERNELS_ETC_FLAT_GLSL
#define KILN_KERNELS_ETC_FLAT_GLSL

#include "kernels/etc/planar.glsl"

// No winner misses a channel by more, and three weighed squares of it fit 14 bits.
#define FURTHEST_MISS 9

// A try is packed so that the least is the best: its error, its offset plus 256, whether it needs
// the block punched, its mode, its table and its index.
#define TRY_ERROR_AT 17
#define TRY_OFFSET_AT 8
#define TRY_PUNCHED_AT 7
#define TRY_MODE_AT 5
#define TRY_TABLE_AT 2

STRUCT(FlatFit) {
    vpair code, miss;
};

FN vpair clamped_miss(vpair level, vpair value) {
    vpair miss = min_pairs(max_pairs(level, splat_pair(0)), splat_pair(255)) - value;
    return max_pairs(miss, -miss);
}

// Both codes around the value less the offset are tried, since clamping can favour the further.
FN FlatFit fit_flat(vpair value, vpair offset, vmask is_fine) {
    vpair quarters = pick_pair(is_fine, splat_pair(33), splat_pair(68)); // in a step of the code
    vpair wanted = min_pairs(max_pairs(value - offset, splat_pair(0)), splat_pair(255));
    vpair code = high_product(wanted, pick_pair(is_fine, splat_pair(7967), splat_pair(3855)));
    vpair below = clamped_miss(((code * quarters) >> 2) + offset, value);
    vpair above = clamped_miss(((code * quarters + quarters) >> 2) + offset, value);
    FlatFit fit = {code - less_pairs(above, below),
                   min_pairs(min_pairs(below, above), splat_pair(FURTHEST_MISS))};
    return fit;
}

// Of an offset and its negative, whose index is 2 more.
FN vint try_offset(Twin color, Twin weights, float offset, int mode, int details) {
    vint size = to_int(splat(offset));
    vpair offsets = pair_of(size, -size);
    vmask is_fine = every_lane(mode == MODE_DIFFERENTIAL);
    vpair r = fit_flat(color.r, offsets, is_fine).miss;
    vpair g = fit_flat(color.g, offsets, is_fine).miss;
    vpair b = fit_flat(color.b, offsets, is_fine).miss;
    vpair error = r * r * weights.r + g * g * weights.g + b * b * weights.b;
    vint first = (first_of(error) << TRY_ERROR_AT) + (size << TRY_OFFSET_AT);
    vint second = (second_of(error) << TRY_ERROR_AT) - (size << TRY_OFFSET_AT) + 2;
    return mini(first, second) + ((256 << TRY_OFFSET_AT) | (mode << TRY_MODE_AT) | details);
}

FN vint best_try(Twin color, Measure measure, int variant) {
    Twin weights = color_twice(measure.weights);
    vint best = splati(0x7FFFFFFF);
    int first_mode = variant == VARIANT_CUT_OUT ? MODE_DIFFERENTIAL : MODE_INDIVIDUAL;
    int last_mode = variant == VARIANT_ETC1 ? MODE_DIFFERENTIAL : MODE_T;
    for (int mode = last_mode; mode >= first_mode; mode--) {
        // A ninth try in T is its lone colour. A seventeenth of the halves is a punched block's 0.
        int count = mode == MODE_T ? 9 : variant == VARIANT_CUT_OUT ? 17 : 16;
        for (int i = 0; i < count && any_lane(lessi(splati(0), best >> TRY_ERROR_AT)); i++) {
            bool is_zero = i == (mode == MODE_T ? 8 : 16);
            bool is_small = mode != MODE_T && i < 8;
            float offset = is_zero          ? 0.0F
                           : mode == MODE_T ? CONSTANTS.etc.distances[i]
                                            : CONSTANTS.etc.modifiers[i];
            int details = ((i & 7) << TRY_TABLE_AT) | (is_zero || is_small ? 0 : 1) |
                          (i == 16 ? 1 << TRY_PUNCHED_AT : 0);
            vint tried = try_offset(color, weights, offset, mode, details);
            vmask is_closer = lessi(tried >> TRY_ERROR_AT, best >> TRY_ERROR_AT);
            vmask is_barred = both(every_lane(is_small), has_holes(measure));
            best = picki(both(is_closer, invert(is_barred)), tried, best);
        }
    }
    return best;
}

// The first stage's plane stays if it is as close.
FN Progress encode_flat(vint texel, Progress progress, Measure measure, int variant) {
    Twin color = texel_twice(texel);
    vint best = best_try(color, measure, variant);
    vint mode = (best >> TRY_MODE_AT) & 3;
    vpair offset = twice(((best >> TRY_OFFSET_AT) & 511) - 256);
    vmask is_fine = is_mode(mode, MODE_DIFFERENTIAL);
    vint side = with_table(second_of(fit_flat(color.r, offset, is_fine).code) |
                               (second_of(fit_flat(color.g, offset, is_fine).code) << 8) |
                               (second_of(fit_flat(color.b, offset, is_fine).code) << 16),
                           (best >> TRY_TABLE_AT) & 7);
    vfloat error = 16.0F * to_float(best >> TRY_ERROR_AT);
    vint header = picki(is_mode(mode, MODE_T), t_header(side, side),
                        halves_header(choice_of(mode, every_lane(false), side, side, error)));
    vint planes =
        keepi(has_bit(best, 1), splati(0xFFFF)) | keepi(has_bit(best, 0), splati(~0xFFFF));
    Block block = punched_block(
        header, planes, either(has_holes(measure), has_bit(best, TRY_PUNCHED_AT)), measure.holes);
    vmask is_no_plane =
        either(has_holes(measure), lessi(splati(0), progress.traits & ETC_IS_ESTIMATED));
    progress.error = pick(is_no_plane, splat(HUGE_ERROR), progress.error);
    progress = keep_better(progress, block, error);
    progress.error = splat(0.0F); // nothing is left to gain
    return progress;
}

#endif
