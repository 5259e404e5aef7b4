// Functions that GPUs only approximate, each in its own way, built here from exact steps.
#ifndef KILN_KERNELS_LANES_MATH_GLSL
#define KILN_KERNELS_LANES_MATH_GLSL

FN vmask every_lane(bool value) {
    return has_bit(splati(value ? 1 : 0), 0);
}

FN vfloat absf(vfloat x) {
    return from_bits(bits_of(x) & 0x7FFFFFFF);
}

FN vfloat clampf(vfloat x, float low, float high) {
    return minf(maxf(x, splat(low)), splat(high));
}

// For |x| < 2^22.
FN vfloat round_down(vfloat x) {
    vfloat nearest = round_even(x);
    return nearest - keep(less(x, nearest), splat(1.0F));
}

FN vfloat lerp(vfloat a, vfloat b, vfloat t) {
    return a + (b - a) * t;
}

// 1/x by Newton's method from a bit pattern, to about 4, 8, 17 or 23 bits after 0 to 3 steps.
// |x| must lie within [2^-100, 2^100].
FN vfloat reciprocal(vfloat x, int steps) {
    vfloat y = from_bits(0x7EF311C7 - bits_of(x));
    for (int i = 0; i < steps; i++) {
        y = y * (2.0F - x * y);
    }
    return y;
}

// 1/sqrt(x) in the same way, to about 5, 9, 17 or 23 bits. x must lie within [2^-100, 2^100].
FN vfloat inverse_root(vfloat x, int steps) {
    vfloat y = from_bits(0x5F375A86 - (bits_of(x) >> 1));
    for (int i = 0; i < steps; i++) {
        y = y * (1.5F - 0.5F * x * y * y);
    }
    return y;
}

// log2 of a positive normal number: its exponent, and a Chebyshev fit over [sqrt(1/2), sqrt(2)).
FN vfloat log_base2(vfloat x) {
    const int root_half_bits = 0x3F3504F3;
    vint exponent = (bits_of(x) - root_half_bits) >> 23;
    vfloat f = from_bits(bits_of(x) - (exponent << 23)) - 1.0F;
    vfloat sum = 0.232652579F - 0.142759734F * f;
    sum = -0.249271822F + sum * f;
    sum = 0.287288882F + sum * f;
    sum = -0.360225182F + sum * f;
    sum = 0.480916708F + sum * f;
    sum = -0.721352931F + sum * f;
    sum = 1.44269499F + sum * f;
    return to_float(exponent) + sum * f;
}

// 2^x for |x| < 126: a Chebyshev fit over [-1/2, 1/2], and the rest added to the exponent.
FN vfloat exp_base2(vfloat x) {
    vint whole = round_to_int(x);
    vfloat f = x - to_float(whole);
    vfloat sum = 0.00133908634F + 0.00015453163F * f;
    sum = 0.00961808256F + sum * f;
    sum = 0.0555035711F + sum * f;
    sum = 0.240226508F + sum * f;
    sum = 0.693147188F + sum * f;
    return from_bits(bits_of(1.0F + sum * f) + (whole << 23));
}

FN vfloat power(vfloat base, float exponent) {
    return exp_base2(log_base2(base) * exponent);
}

#endif
