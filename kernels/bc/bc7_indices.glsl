// Choosing each texel's index for given endpoints, and laying the indices out as BC7 stores them.
#include "kernels/bc/block.glsl"
#include "kernels/bc/line.glsl"

// Up to 64 bits of indices, texel 0 lowest.
STRUCT(Indices) {
    vint low, high;
};

STRUCT(Assignment) {
    Indices indices;
    Indices second_subset; // all of a texel's bits are set if it is in subset 1
    vfloat error;          // squared, as a decoder will see it
};

FN float ramp_steps(int index_bits) {
    return index_bits == 2 ? 3.0F : index_bits == 3 ? 7.0F : 15.0F;
}

// Shifts the indices up by one texel and puts a new one in the lowest place.
FN Indices push_index(Indices indices, vint index, int index_bits) {
    if (index_bits > 2) {
        indices.high = (indices.high << index_bits) | shift_right(indices.low, 32 - index_bits);
    }
    indices.low = (indices.low << index_bits) | index;
    return indices;
}

FN Ramp pick_ramp(vmask mask, Ramp a, Ramp b) {
    Ramp ramp = {color_pick(mask, a.start, b.start), color_pick(mask, a.span, b.span),
                 pick(mask, a.offset, b.offset), pick(mask, a.scale, b.scale)};
    return ramp;
}

// The format's weights are 64 * index / steps rounded, and its decoded codes round halves up.
FN Color decoded_color(Ramp ramp, vfloat index, int index_bits) {
    float sixty_fourths = index_bits == 2 ? 21.333334F : index_bits == 3 ? 9.142858F : 4.266667F;
    vfloat weight = round_even(index * sixty_fourths) * 0.015625F;
    Color nudged = color_add(ramp.start, color_all(splat(0.0078125F)));
    return color_round(exact_along(nudged, ramp.span, weight));
}

// Texels in `second` take ramp1 and the rest ramp0. With the whole block, all take ramp1.
FN Assignment assign_indices(const Color colors[16], Subset second, Ramp ramp0, Ramp ramp1,
                             int channels, int index_bits) {
    Indices none = {splati(0), splati(0)};
    Assignment result = {none, none, splat(0.0F)};
    for (int i = 15; i >= 0; i--) {
        vmask member = has_bit(second.members, i);
        Ramp ramp = second.whole ? ramp1 : pick_ramp(member, ramp1, ramp0);
        vint index = round_to_int(position_on(ramp, colors[i], channels, ramp_steps(index_bits)));
        Color miss = color_sub(decoded_color(ramp, to_float(index), index_bits), colors[i]);
        result.error = exact_dot(miss, miss, channels, result.error);
        result.indices = push_index(result.indices, index, index_bits);
        result.second_subset = push_index(result.second_subset,
                                          keepi(member, splati((1 << index_bits) - 1)), index_bits);
    }
    return result;
}

// An anchor texel's top bit is not stored and must be 0. Where it is 1, the subset's endpoints are
// swapped and its indices inverted.
FN vmask first_anchor_set(Indices indices, int index_bits) {
    return has_bit(indices.low, index_bits - 1);
}

FN vmask second_anchor_set(Indices indices, vint anchor, int index_bits) {
    vint at = anchor * index_bits + (index_bits - 1);
    return has_bit(picki(lessi(at, splati(32)), indices.low, indices.high) >> (at & 31), 0);
}

FN Indices invert_where(vmask mask, Indices indices, vint low_bits, vint high_bits) {
    indices.low ^= keepi(mask, low_bits);
    indices.high ^= keepi(mask, high_bits);
    return indices;
}

// Removes one bit of the low word; `below` masks the bits under it.
FN Indices drop_bit(Indices indices, vint below) {
    vint shifted = shift_right(indices.low, 1) | (indices.high << 31);
    indices.low = (indices.low & below) | (shifted & ~below);
    indices.high = shift_right(indices.high, 1);
    return indices;
}

// Anchor 15 needs no work, since its top bit is the last. Every other lies in the low word.
FN Indices drop_second_anchor(Indices indices, vint anchor, int index_bits) {
    vint at = anchor * index_bits + (index_bits - 1);
    Indices dropped = drop_bit(indices, (splati(1) << (at & 31)) - 1);
    vmask last = equali(anchor, splati(15));
    indices.low = picki(last, indices.low, dropped.low);
    indices.high = picki(last, indices.high, dropped.high);
    return indices;
}

// Drops texel 0's top bit and stores `count` bits.
FN Block put_indices(Block block, int at, int count, Indices indices, int index_bits) {
    Indices stored = drop_bit(indices, splati((1 << (index_bits - 1)) - 1));
    if (count <= 32) {
        return put_bits(block, at, count, stored.low & shift_right(splati(-1), 32 - count));
    }
    block = put_bits(block, at, 32, stored.low);
    return put_bits(block, at + 32, count - 32, stored.high & shift_right(splati(-1), 64 - count));
}
