// A stored BC7 block, read with a mode of its own in each lane.
#include "kernels/bc/bc7_modes.glsl"

// A block has up to three ramps, each for some of its texels and some of its channels.
STRUCT(StoredRamp) {
    Bc7Ends ends;
    vint members, anchor, index_bits;
    vint channels; // a byte of ones for each
};

FN StoredRamp pick_stored_ramp(vmask mask, StoredRamp a, StoredRamp b) {
    StoredRamp ramp = {pick_ends(mask, a.ends, b.ends), picki(mask, a.members, b.members),
                       picki(mask, a.anchor, b.anchor), picki(mask, a.index_bits, b.index_bits),
                       picki(mask, a.channels, b.channels)};
    return ramp;
}

STRUCT(Header) {
    StoredRamp ramps[3];
    vint anchors;       // a bit for each
    vint indices_at[2]; // of ramp 0 and the subsets, and of a lone channel's ramp, which is ramp 1
    vmask has_lone;
};

FN vint funnel(vint low, vint high, vint shift) {
    return ((low >> shift) & ~(splati(-2) << (31 - shift))) | ((high << 1) << (31 - shift));
}

FN vint word_at(Block block, vint at) {
    return picki(has_bit(at, 6), picki(has_bit(at, 5), block.words[3], block.words[2]),
                 picki(has_bit(at, 5), block.words[1], block.words[0]));
}

FN vint bits_at(Block block, vint at, vint count) {
    return funnel(word_at(block, at), word_at(block, at + 32), at & 31) &
           ((splati(1) << count) - 1);
}

// The bits must be zero before.
FN Block put_bits_at(Block block, vint at, vint value) {
    ALWAYS_UNROLL
    for (int i = 0; i < 4; i++) {
        block.words[i] |= keepi(equali(at >> 5, splati(i)), value << (at & 31)) |
                          keepi(equali(at >> 5, splati(i - 1)), (value >> 1) >> (31 - (at & 31)));
    }
    return block;
}

// Of a table with a hexadecimal digit for each mode, mode 0 last.
FN vint for_mode(int digits, vint mode) {
    return (splati(digits) >> (4 * mode)) & 15;
}

// The widths of a mode's fields, and where its ends start.
STRUCT(Fields) {
    vint subsets, color_bits, alpha_bits, pbits, ends_at, pbits_at;
};

FN Fields fields_of(vint mode) {
    Fields f = {for_mode(BC7_SUBSETS, mode),
                for_mode(BC7_COLOR_BITS, mode),
                for_mode(0x57860000, mode),
                for_mode(0x22002012, mode),
                mode + 1 + for_mode(BC7_CHOICE_BITS, mode),
                splati(0)};
    f.pbits_at = f.ends_at + 2 * f.subsets * (3 * f.color_bits + f.alpha_bits);
    return f;
}

FN vint stored_end(Block block, Fields f, int end) {
    vint has_pbit = mini(f.pbits, splati(1));
    vint pbit = bits_at(
        block, f.pbits_at + picki(equali(f.pbits, splati(1)), splati(end >> 1), splati(end)),
        has_pbit);
    vint word = splati(0);
    ALWAYS_UNROLL
    for (int channel = 0; channel < 4; channel++) {
        vint bits = channel < 3 ? f.color_bits : f.alpha_bits;
        vint code =
            bits_at(block, f.ends_at + 2 * channel * f.subsets * f.color_bits + end * bits, bits);
        vint top = ((code << has_pbit) | pbit) << (8 - bits - has_pbit);
        word |= picki(equali(bits, splati(0)), splati(255), top | (top >> (bits + has_pbit)))
                << (8 * channel);
    }
    return word;
}

// `lone` is the shift of the byte that alpha changes places with.
FN vint unrotated(vint texel, vint lone) {
    vint difference = ((texel >> 24) ^ (texel >> lone)) & 255;
    return texel ^ (difference << 24) ^ (difference << lone);
}

FN Header header_of(Block block) {
    vint mode = (bits_of(to_float(block.words[0] & -block.words[0] & 255)) >> 23) - 127;
    Fields f = fields_of(mode);
    vint choice = bits_at(block, mode + 1, for_mode(BC7_CHOICE_BITS, mode));
    Header header;
    header.has_lone = equali(mode >> 1, splati(2));
    vint lone = 8 * ((keepi(header.has_lone, choice) + 3) & 3);
    vint lone_byte = keepi(header.has_lone, splati(255) << lone);
    vmask is_4b = both(equali(mode, splati(4)), has_bit(choice, 2));
    vint first_at = f.pbits_at + f.pbits * f.subsets;
    header.indices_at[0] = first_at + keepi(is_4b, splati(31));
    header.indices_at[1] = first_at + keepi(invert(is_4b), splati(31));
    header.anchors = splati(0);
    Bc7Shape halves = bc7_shape(1, choice);
    Bc7Shape thirds = bc7_shape(2, choice);
    vmask has_two = equali(f.subsets, splati(2));
    vmask has_three = equali(f.subsets, splati(3));
    for (int i = 0; i < 3; i++) {
        StoredRamp ramp = {
            {unrotated(stored_end(block, f, 2 * i), lone),
             unrotated(stored_end(block, f, 2 * i + 1), lone)},
            picki(has_three, thirds.members[i],
                  picki(has_two, halves.members[i], splati(i == 0 ? ALL_TEXELS : 0))),
            picki(has_three, thirds.anchors[i], keepi(has_two, halves.anchors[i])),
            for_mode(0x24222233, mode) + keepi(is_4b, splati(1)),
            ~lone_byte};
        header.ramps[i] = ramp;
        header.anchors |= splati(1) << ramp.anchor;
    }
    StoredRamp apart = {header.ramps[0].ends, splati(ALL_TEXELS), splati(0),
                        picki(both(equali(mode, splati(4)), invert(is_4b)), splati(3), splati(2)),
                        lone_byte};
    header.ramps[1] = pick_stored_ramp(header.has_lone, apart, header.ramps[1]);
    return header;
}

// The first bit that is an index's.
FN vint header_bits(Header header) {
    return mini(header.indices_at[0], header.indices_at[1]);
}

// Where a texel's index lies for a ramp of which it is a member, and how wide it is.
STRUCT(IndexField) {
    vint at, width;
};

// For texel -1.
FN IndexField before_indices(Header header, int ramp) {
    IndexField field = {ramp == 1
                            ? picki(header.has_lone, header.indices_at[1], header.indices_at[0])
                            : header.indices_at[0],
                        splati(0)};
    return field;
}

FN IndexField next_index(IndexField field, Header header, StoredRamp ramp, int texel) {
    IndexField next = {field.at + field.width, ramp.index_bits - ((header.anchors >> texel) & 1)};
    return next;
}
