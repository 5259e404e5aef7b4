// Rounding a fit to the endpoints that a BC7 mode can store.
#include "kernels/bc/line.glsl"

#define PBITS_NONE 0
#define PBITS_SHARED 1 // one for both ends of a subset
#define PBITS_EACH 2

STRUCT(Bc7End) {
    Color code;  // as stored, without the p-bit
    Color value; // as decoded
    vfloat pbit;
    vfloat miss; // squared distance from the colour that was wanted
};

STRUCT(Bc7Ends) {
    Bc7End first, second;
};

FN Bc7End pick_end(vmask mask, Bc7End a, Bc7End b) {
    Bc7End end = {color_pick(mask, a.code, b.code), color_pick(mask, a.value, b.value),
                  pick(mask, a.pbit, b.pbit), pick(mask, a.miss, b.miss)};
    return end;
}

FN Bc7Ends pick_ends(vmask mask, Bc7Ends a, Bc7Ends b) {
    Bc7Ends ends = {pick_end(mask, a.first, b.first), pick_end(mask, a.second, b.second)};
    return ends;
}

FN Bc7Ends swap_ends_where(vmask mask, Bc7Ends ends) {
    Bc7Ends swapped = {ends.second, ends.first};
    return pick_ends(mask, swapped, ends);
}

FN vfloat code_near(vfloat value, int bits, int pbits, float pbit) {
    vfloat scaled =
        pbits == PBITS_NONE ? narrowed(value, bits) : (narrowed(value, bits + 1) - pbit) * 0.5F;
    return nearest_code(scaled, bits);
}

FN vfloat value_of_code(vfloat code, int bits, int pbits, float pbit) {
    return pbits == PBITS_NONE ? widened(code, bits) : widened(code + code + pbit, bits + 1);
}

FN Bc7End end_near(Color wanted, int channels, int bits, int pbits, float pbit) {
    Bc7End end;
    end.code =
        color_of(code_near(wanted.r, bits, pbits, pbit), code_near(wanted.g, bits, pbits, pbit),
                 code_near(wanted.b, bits, pbits, pbit), code_near(wanted.a, bits, pbits, pbit));
    end.value = color_of(
        value_of_code(end.code.r, bits, pbits, pbit), value_of_code(end.code.g, bits, pbits, pbit),
        value_of_code(end.code.b, bits, pbits, pbit), value_of_code(end.code.a, bits, pbits, pbit));
    end.pbit = splat(pbit);
    Color miss = color_sub(end.value, wanted);
    end.miss = color_dot(miss, miss, channels);
    return end;
}

// An end with a p-bit of its own. Alpha can only be 255 with the bit set and 0 with it clear, and
// those two values outrank any gain in colour.
FN Bc7End best_end_near(Color wanted, int channels, int bits) {
    Bc7End even = end_near(wanted, channels, bits, PBITS_EACH, 0.0F);
    Bc7End odd = end_near(wanted, channels, bits, PBITS_EACH, 1.0F);
    vmask take_odd = less(odd.miss, even.miss);
    if (channels == 4) {
        take_odd =
            both(either(take_odd, less(splat(254.5F), wanted.a)), less(splat(0.5F), wanted.a));
    }
    return pick_end(take_odd, odd, even);
}

// Where end 1 should be, given where rounding put end 0.
FN Color wanted_second(Fit fit, Bc7End first) {
    return color_along(fit.end1, color_sub(first.value, fit.end0), give_of(fit));
}

FN Bc7Ends ends_near(Fit fit, int channels, int bits, int pbits, float pbit) {
    Bc7Ends ends;
    ends.first = end_near(fit.end0, channels, bits, pbits, pbit);
    ends.second = end_near(wanted_second(fit, ends.first), channels, bits, pbits, pbit);
    return ends;
}

FN Bc7Ends round_ends(Fit fit, int channels, int bits, int pbits) {
    if (pbits == PBITS_EACH) {
        Bc7Ends ends;
        ends.first = best_end_near(fit.end0, channels, bits);
        ends.second = best_end_near(wanted_second(fit, ends.first), channels, bits);
        return ends;
    }
    Bc7Ends even = ends_near(fit, channels, bits, pbits, 0.0F);
    if (pbits == PBITS_NONE) {
        return even;
    }
    Bc7Ends odd = ends_near(fit, channels, bits, pbits, 1.0F);
    vfloat odd_miss = odd.first.miss * fit.stiff0 + odd.second.miss * fit.stiff1;
    vfloat even_miss = even.first.miss * fit.stiff0 + even.second.miss * fit.stiff1;
    return pick_ends(less(odd_miss, even_miss), odd, even);
}
