/* Masks for instruction sets that keep them in vectors, all ones or all zeros a lane. Included by
 * lanes.h alone. */
typedef vint vmask;

FN vmask less(vfloat a, vfloat b) {
    return a < b;
}

FN vmask lessi(vint a, vint b) {
    return a < b;
}

FN vmask equali(vint a, vint b) {
    return a == b;
}

FN vmask has_bit(vint bits, int index) {
    return (bits << (31 - index)) >> 31;
}

FN vmask both(vmask a, vmask b) {
    return a & b;
}

FN vmask either(vmask a, vmask b) {
    return a | b;
}

FN vmask invert(vmask a) {
    return ~a;
}

FN vint keepi(vmask mask, vint a) {
    return mask & a;
}

FN vfloat keep(vmask mask, vfloat a) {
    return from_bits(mask & bits_of(a));
}
