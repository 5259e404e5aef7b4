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

FN vint min_bytes(vint a, vint b) {
    return (vint)_mm_min_epu8((__m128i)a, (__m128i)b);
}

FN vint max_bytes(vint a, vint b) {
    return (vint)_mm_max_epu8((__m128i)a, (__m128i)b);
}

FN vpair min_pairs(vpair a, vpair b) {
    return (vpair)_mm_min_epi16((__m128i)a, (__m128i)b);
}

FN vpair max_pairs(vpair a, vpair b) {
    return (vpair)_mm_max_epi16((__m128i)a, (__m128i)b);
}

FN vint dot_pairs(vpair a, vpair b) {
    return (vint)_mm_madd_epi16((__m128i)a, (__m128i)b);
}

FN vpair dot_bytes(vint x, vint y) {
    return ((vpair)x & 255) * ((vpair)(y << 8) >> 8) + (((vpair)x >> 8) & 255) * ((vpair)y >> 8);
}

FN vpair high_product(vpair a, vpair b) {
    return (vpair)_mm_mulhi_epi16((__m128i)a, (__m128i)b);
}

FN vpair rounded_product(vpair a, vpair b) {
    const __m128i top_of_low = _mm_srli_epi16((__m128i)(a * b), 14);
    return high_product(a, b) * 2 + (vpair)_mm_avg_epu16(top_of_low, _mm_setzero_si128());
}

FN unsigned lane_bits(vmask mask) {
    return (unsigned)_mm_movemask_ps((__m128)mask);
}
