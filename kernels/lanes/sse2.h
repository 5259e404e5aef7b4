/* The dialect's primitives for SSE2. Included by lanes.h alone. */
#include <emmintrin.h>

FN bool any_lane(vmask mask) {
    return _mm_movemask_ps((__m128)mask) != 0;
}

FN vint picki(vmask mask, vint a, vint b) {
    return (mask & a) | (~mask & b);
}

FN vfloat pick(vmask mask, vfloat a, vfloat b) {
    return from_bits(picki(mask, bits_of(a), bits_of(b)));
}

FN vfloat minf(vfloat a, vfloat b) {
    return _mm_min_ps(a, b);
}

FN vfloat maxf(vfloat a, vfloat b) {
    return _mm_max_ps(a, b);
}

FN vint mini(vint a, vint b) {
    return picki(a < b, a, b);
}

FN vint maxi(vint a, vint b) {
    return picki(a > b, a, b);
}

FN vint round_to_int(vfloat x) {
    return (vint)_mm_cvtps_epi32(x);
}
