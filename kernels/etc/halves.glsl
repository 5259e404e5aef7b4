// The error of a half of a block, if no modifier is clamped. A modifier moves all channels alike,
// so only a texel's brightness decides which it takes, and the eight tables cost little to try.
#ifndef KILN_KERNELS_ETC_HALVES_GLSL
#define KILN_KERNELS_ETC_HALVES_GLSL

#include "kernels/bc/twins.glsl"
#include "kernels/etc/modes.glsl"

// About what the channels' shares of brightness add up to. A half's squares then fit an int.
#define BRIGHTNESS_SCALE 48.0F

// What counts as error in a block.
STRUCT(Measure) {
    Color weights;
    Twin shares;           // of brightness
    vpair unit;            // the brightness of one code of grey
    vfloat per_brightness; // the error of a squared step of brightness
    bool is_whole;         // known to have every texel
    vint present;          // a bit for each texel that counts
    vint holes;
};

FN Measure measure_of(vint weights, bool is_whole, vint present, vint holes) {
    Measure measure;
    measure.weights = color_of_texel(weights);
    vfloat total = measure.weights.r + measure.weights.g + measure.weights.b;
    measure.shares =
        color_twice(color_scale(measure.weights, BRIGHTNESS_SCALE * reciprocal(total, 1)));
    measure.unit = measure.shares.r + measure.shares.g + measure.shares.b;
    vfloat unit = to_float(second_of(measure.unit));
    measure.per_brightness = total * reciprocal(unit * unit, 3);
    measure.is_whole = is_whole;
    measure.present = present;
    measure.holes = holes;
    return measure;
}

FN vmask has_holes(Measure measure) {
    return lessi(splati(0), measure.holes);
}

FN vfloat weighed(Color c, Measure measure) {
    return c.r * measure.weights.r + c.g * measure.weights.g + c.b * measure.weights.b;
}

// Where a texel is in reading order.
FN int reading_place(int texel) {
    return 4 * (texel & 3) + (texel >> 2);
}

// From reading order to ETC's, which mirrors a block in its diagonal.
FN vint by_columns(vint members) {
    vint near = (members ^ (members >> 3)) & 0x0A0A;
    members ^= near | (near << 3);
    vint far = (members ^ (members >> 6)) & 0x00CC;
    return members ^ (far | (far << 6));
}

// Twin i has texels 2i and 2i + 1, which are in the same half whichever way the block is cut.
FN void column_twins(const vint texels[16], OUT(Twin) twins[8]) {
    ALWAYS_UNROLL
    for (int i = 0; i < 8; i++) {
        twins[i] = twin_of(texels[reading_place(2 * i)], texels[reading_place(2 * i + 1)]);
    }
}

// -1 for each texel of a twin that counts.
FN vpair twin_presence(vint present, int twin) {
    return splat_pair(0) - pair_of((present >> (2 * twin)) & 1, (present >> (2 * twin + 1)) & 1);
}

STRUCT(Half) {
    vpair brightness[4];
    vpair presence[4];
    vfloat count;
    Color sum, squares;
};

FN Half half_of(const Twin twins[8], Measure measure, bool is_flipped, int side) {
    Half part;
    Twin sum = twin_all(splat_pair(0));
    Totals squares = no_totals();
    vpair count = splat_pair(0);
    ALWAYS_UNROLL
    for (int i = 0; i < 4; i++) {
        int index = is_flipped ? flipped_texel(8 * side + 2 * i) >> 1 : 4 * side + i;
        vpair mask = measure.is_whole ? splat_pair(-1) : twin_presence(measure.present, index);
        Twin twin = {twins[index].r & mask, twins[index].g & mask, twins[index].b & mask,
                     splat_pair(0)};
        part.brightness[i] = twin_dot(twin, measure.shares, 3);
        part.presence[i] = mask;
        count -= mask;
        sum = twin_add(sum, twin);
        squares = add_products(squares, twin, twin);
    }
    part.count = measure.is_whole ? splat(8.0F) : to_float(dot_pairs(count, splat_pair(1)));
    part.sum = color_of_totals(add_products(no_totals(), sum, twin_all(splat_pair(1))));
    part.squares = color_of_totals(squares);
    return part;
}

// Of one table, for all texels.
FN vpair modifier_brightness(int index, Measure measure) {
    return measure.unit * twice(to_int(splat(CONSTANTS.etc.modifiers[index])));
}

STRUCT(Side) {
    vint side;
    vfloat error;
};

// The best table for some codes.
FN Side estimate_side(Half part, vint codes, vint mode, Measure measure) {
    vint base = widened_side(codes, mode);
    vpair middle = twin_dot(texel_twice(base), measure.shares, 3);
    vpair sizes[4];
    vint unmodified = splati(0);
    ALWAYS_UNROLL
    for (int i = 0; i < 4; i++) {
        sizes[i] =
            max_pairs(part.brightness[i] - middle, middle - part.brightness[i]) & part.presence[i];
        unmodified += dot_pairs(sizes[i], sizes[i]);
    }
    vpair has_small = measure.is_whole
                          ? splat_pair(-1)
                          : pick_pair(has_holes(measure), splat_pair(0), splat_pair(-1));
    vint least = splati(0x7FFFFFFF);
    UNROLL
    for (int index = 0; index < 8; index++) {
        vpair small = modifier_brightness(index, measure) & has_small;
        vpair large = modifier_brightness(8 + index, measure);
        vint sum = splati(0);
        ALWAYS_UNROLL
        for (int i = 0; i < 4; i++) {
            // The distance to the nearer of the two, or its negative.
            vpair miss = max_pairs(sizes[i] - large, small - sizes[i]) & part.presence[i];
            sum += dot_pairs(miss, miss);
        }
        least = mini(least, (sum & ~7) | index);
    }
    Color c = color_of_texel(base);
    Color plain =
        color_add(part.squares,
                  color_times(c, color_along(color_scale(c, part.count), part.sum, splat(-2.0F))));
    Side best = {with_table(codes, least & 7),
                 weighed(plain, measure) -
                     measure.per_brightness * to_float(unmodified - (least & ~7))};
    return best;
}

#endif
