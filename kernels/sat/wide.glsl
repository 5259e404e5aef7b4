// 64-bit integers as two words, since not every device has them whole.
#ifndef KILN_KERNELS_SAT_WIDE_GLSL
#define KILN_KERNELS_SAT_WIDE_GLSL

STRUCT(Wide) {
    vint low, high;
};

FN Wide wide_of(vint low, vint high) {
    Wide value = {low, high};
    return value;
}

FN Wide wide_zero(void) {
    return wide_of(splati(0), splati(0));
}

FN Wide wide_add(Wide a, Wide b) {
    vint low = a.low + b.low;
    vint carry = shift_right((a.low & b.low) | ((a.low | b.low) & ~low), 31);
    return wide_of(low, a.high + b.high + carry);
}

FN Wide wide_negate_where(vmask mask, Wide a) {
    vint flip = keepi(mask, splati(-1));
    return wide_add(wide_of(a.low ^ flip, a.high ^ flip), wide_of(flip & 1, splati(0)));
}

#endif
