// Putting the sums of a channel's digits together. An entry goes over them twice, lowest first:
// with carry_past to learn the sign, and with tally_digit to collect the magnitude.
#include "kernels/sat/params.glsl"
#include "kernels/sat/wide.glsl"

// Digits above the last summed one that its carry can reach.
#define CARRY_DIGITS 2

STRUCT(Tally) {
    Wide carry;
    Wide whole;           // the magnitude's lowest 64 bits
    vint last, before;    // the digit just seen, and the OR of all below it
    vint top, next, rest; // the highest digit that is not zero, the one below, and the OR of others
    vint top_index;
};

FN Wide carry_past(Wide carry, Wide sum) {
    Wide total = wide_add(carry, sum);
    return wide_of(shift_right(total.low, SAT_DIGIT_BITS) | (total.high << (32 - SAT_DIGIT_BITS)),
                   total.high >> SAT_DIGIT_BITS);
}

FN Tally empty_tally(void) {
    vint z = splati(0);
    Tally tally = {wide_zero(), wide_zero(), z, z, z, z, z, z};
    return tally;
}

FN Tally tally_digit(Tally tally, Wide sum, vmask negative, int index) {
    Wide part = wide_negate_where(negative, sum);
    vint digit = (tally.carry.low + part.low) & ((1 << SAT_DIGIT_BITS) - 1);
    tally.carry = carry_past(tally.carry, part);
    if (index == 0) {
        tally.whole.low = digit;
    } else if (index == 1) {
        tally.whole =
            wide_of(tally.whole.low | (digit << SAT_DIGIT_BITS), digit >> (32 - SAT_DIGIT_BITS));
    } else if (index == 2) {
        tally.whole.high |= digit << (2 * SAT_DIGIT_BITS - 32);
    }
    vmask counts = lessi(splati(0), digit);
    tally.top = picki(counts, digit, tally.top);
    tally.next = picki(counts, tally.last, tally.next);
    tally.rest = picki(counts, tally.before, tally.rest);
    tally.top_index = picki(counts, splati(index), tally.top_index);
    tally.before |= tally.last;
    tally.last = digit;
    return tally;
}

// Of a number within [1, 2^30). Only numbers below 2^24 convert to float exactly.
FN vint bit_length(vint x) {
    vmask large = lessi(splati(0xFFFF), x);
    return (bits_of(to_float(picki(large, x >> 16, x))) >> 23) - 126 + keepi(large, splati(16));
}

// The bits of the nearest IEEE float, ties to even. It must not overflow.
FN vint rounded_float(Tally tally, vmask negative, int unit, int exponent_bits, int fraction_bits) {
    vint size = bit_length(maxi(tally.top, splati(1)));
    vint leading = (tally.top << (SAT_DIGIT_BITS - size)) | (tally.next >> size);
    vint lost = tally.rest | (tally.next & ((splati(1) << size) - 1));
    leading |= keepi(lessi(splati(0), lost), splati(1));

    int bias = (1 << (exponent_bits - 1)) - 1;
    vint biased = tally.top_index * SAT_DIGIT_BITS + size + (unit - 1 + bias);
    vint drop =
        mini(maxi(1 - biased, splati(0)) + (SAT_DIGIT_BITS - 1 - fraction_bits), splati(31));
    vint kept = (leading + ((splati(1) << (drop - 1)) - 1) + ((leading >> drop) & 1)) >> drop;
    // The leading 1 of `kept`, or a carry out of it, adds to the exponent.
    vint magnitude =
        keepi(lessi(splati(0), tally.top), kept + (maxi(biased - 1, splati(0)) << fraction_bits));
    return magnitude | keepi(negative, splati(1) << (exponent_bits + fraction_bits));
}

// The stored sum; only SUM_UINT64 uses the high word.
FN Wide stored_sum(Tally tally, vmask negative, int unit, int sum_type) {
    if (sum_type >= SUM_UINT32) {
        return tally.whole;
    }
    bool is_half = sum_type == SUM_FLOAT16;
    return wide_of(rounded_float(tally, negative, unit, is_half ? 5 : 8, is_half ? 10 : 23),
                   splati(0));
}
