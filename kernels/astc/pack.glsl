// Writing the best try as a block's 128 bits. Each lane has its own ranges and counts.
#ifndef KILN_KERNELS_ASTC_PACK_GLSL
#define KILN_KERNELS_ASTC_PACK_GLSL

#include "kernels/astc/ranges.glsl"

// One colour for all texels, and no word of how far it goes on.
FN Block void_extent_block(vint texel) {
    vint red_green = (texel & 255) | ((texel & 0xFF00) << 8);
    vint blue_alpha = byte_of(texel, 2) | (byte_of(texel, 3) << 16);
    Block block = {
        {splati(-516), splati(-1), red_green | (red_green << 8), blue_alpha | (blue_alpha << 8)}};
    return block;
}

// The field is not negative.
FN Block put_field(Block block, vint at, vint field) {
    vint low = field << (at & 31);
    vint high = (field >> 1) >> (31 - (at & 31));
    ALWAYS_UNROLL
    for (int i = 0; i < 4; i++) {
        block.words[i] |=
            picki(equali(at >> 5, splati(i)), low, keepi(equali(at >> 5, splati(i - 1)), high));
    }
    return block;
}

// The bits that stand for a group's trits or quints.
FN vint packed_digits(Workspace w, int first, vint count, int base) {
    vint number = splati(0);
    ALWAYS_UNROLL
    for (int i = 4; i >= 0; i--) {
        if (i < 8 - base) {
            vint digit = keepi(lessi(splati(first + i), count),
                               word_at(w, area_at(w, AREA_SPARE) + first + i) >> 8);
            number = number * base + mini(digit, splati(base - 1));
        }
    }
    return table_lookup(w, base == 3 ? TABLE_TRITS : TABLE_QUINTS, number);
}

// The codes in AREA_SPARE as an integer sequence: each one's bits, then a share of its group's.
FN Block put_sequence(Workspace w, Block block, int start, vint count, Range range) {
    vmask has_trits = equali(range.base, splati(3));
    vmask has_quints = equali(range.base, splati(5));
    vint at = splati(start);
    vint digits = splati(0);
    for (int i = 0; any_lane(lessi(splati(i), count)); i++) {
        if (i % 5 == 0 && any_lane(has_trits)) {
            digits = picki(has_trits, packed_digits(w, i, count, 3), digits);
        }
        if (i % 3 == 0 && any_lane(has_quints)) {
            digits = picki(has_quints, packed_digits(w, i, count, 5), digits);
        }
        vint share = picki(has_trits, splati(i % 5 == 2 || i % 5 == 4 ? 1 : 2),
                           keepi(has_quints, splati(i % 3 == 0 ? 3 : 2)));
        vint field = (word_at(w, area_at(w, AREA_SPARE) + i) & 255) |
                     ((digits & ((splati(1) << share) - 1)) << range.bits);
        block = put_field(block, at, keepi(lessi(splati(i), count), field));
        digits >>= share;
        at += range.bits + share;
    }
    return block;
}

FN vint reversed_bits(vint x) {
    x = ((x & 0x55555555) << 1) | ((x >> 1) & 0x55555555);
    x = ((x & 0x33333333) << 2) | ((x >> 2) & 0x33333333);
    x = ((x & 0x0F0F0F0F) << 4) | ((x >> 4) & 0x0F0F0F0F);
    x = ((x & 0x00FF00FF) << 8) | ((x >> 8) & 0x00FF00FF);
    return (x << 16) | shift_right(x, 16);
}

// They run down from the block's last bit, with the planes taking turns.
FN Block weights_block(Workspace w, Scheme scheme, Mode mode) {
    Range range = weight_range(w, mode);
    vint count = mode.columns * mode.rows * scheme.planes;
    bool has_gaps = any_lane(lessi(mode.columns, splati(w.params.width)));
    vint column = splati(0);
    vint row_start = splati(0);
    for (int i = 0; any_lane(lessi(splati(i * scheme.planes), count)); i++) {
        for (int plane = 0; plane < scheme.planes; plane++) {
            int grid = area_at(w, AREA_BEST_GRID + plane);
            vint weight = has_gaps
                              ? own_word(w, grid, mini(row_start + column, splati(w.count - 1)))
                              : word_at(w, grid + i);
            word_at(w, area_at(w, AREA_SPARE) + i * scheme.planes + plane) = code_of(range, weight);
        }
        vmask goes_on = lessi(column + 1, mode.columns);
        column = keepi(goes_on, column + 1);
        row_start += keepi(invert(goes_on), splati(w.params.width));
    }
    Block forwards = put_sequence(w, empty_block(), 0, count, range);
    Block block = {{splati(0), reversed_bits(forwards.words[2]), reversed_bits(forwards.words[1]),
                    reversed_bits(forwards.words[0])}};
    return block;
}

FN Block put_colors(Workspace w, Block block, Scheme scheme, Mode mode) {
    Range range = range_of(w, true, mode.color_range);
    vint count = splati(0);
    for (int subset = 0; subset < scheme.subsets; subset++) {
        count += 2 * pairs_of_kind(mode.kinds >> (4 * subset));
    }
    vint pair = splati(0); // among the values, which have room for four a subset
    for (int i = 0; any_lane(lessi(splati(i), count)); i += 2) {
        vint two = own_word(w, SLOT_BEST_ENDS + VALUES, mini(pair >> 1, splati(VALUES - 1))) >>
                   (16 * (pair & 1));
        word_at(w, area_at(w, AREA_SPARE) + i) = code_of(range, two & 255);
        word_at(w, area_at(w, AREA_SPARE) + i + 1) = code_of(range, byte_of(two, 1));
        pair = picki(equali((pair & 3) + 1, pairs_of_kind(mode.kinds >> (pair & 28))), pair | 3,
                     pair) +
               1;
    }
    return put_sequence(w, block, scheme.subsets == 1 ? 17 : 29, count, range);
}

// The format's number for a kind: grey is 0, scaled 6 and full 8; 4 more with alpha, and 1 with an
// offset.
FN vint kind_number(vint kind) {
    return ((splati(0x860) >> (4 * (kind & 3))) & 15) + (kind & KIND_ALPHA) +
           ((kind & KIND_OFFSET) >> 3);
}

// A base class plus 1; for each subset, whether its class is the next; and then their low bits.
FN vint mixed_kinds(Scheme scheme, vint kinds) {
    vint base = splati(2);
    for (int subset = 0; subset < scheme.subsets; subset++) {
        base = mini(base, kind_number(kinds >> (4 * subset)) >> 2);
    }
    vint field = base + 1;
    for (int subset = 0; subset < scheme.subsets; subset++) {
        vint number = kind_number(kinds >> (4 * subset));
        field |= ((((number >> 2) - base) & 1) << (2 + subset)) |
                 ((number & 3) << (2 + scheme.subsets + 2 * subset));
    }
    return field;
}

FN Block pack_block(Workspace w, Scheme scheme, Mode mode) {
    Block block = put_colors(w, weights_block(w, scheme, mode), scheme, mode);
    vint weights_end = 128 - ((mode.word >> MODE_WEIGHT_BITS_AT) & 127);
    block.words[0] |= mode.word & 0x7FF;
    if (scheme.subsets == 1) {
        block.words[0] |= kind_number(mode.kinds) << 13;
        return put_field(block, weights_end - 2, scheme.lead); // which is 0 with one plane
    }
    vint kinds =
        picki(mode.is_mixed, mixed_kinds(scheme, mode.kinds), kind_number(mode.kinds) << 2);
    block.words[0] |= ((scheme.subsets - 1) << 11) | (scheme.lead << 13) | ((kinds & 63) << 23);
    return put_field(block, weights_end - (3 * scheme.subsets - 4), kinds >> 6);
}

#endif
