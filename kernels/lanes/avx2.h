/* The dialect's primitives for AVX2. Included by lanes.h alone. */
#include <immintrin.h>

FN bool any_lane(vmask mask) {
    return _mm256_movemask_ps((__m256)mask) != 0;
}

FN vfloat pick(vmask mask, vfloat a, vfloat b) {
    return _mm256_blendv_ps(b, a, (__m256)mask);
}

FN vint picki(vmask mask, vint a, vint b) {
    return (vint)_mm256_blendv_ps((__m256)b, (__m256)a, (__m256)mask);
}

FN vfloat minf(vfloat a, vfloat b) {
    return _mm256_min_ps(a, b);
}

FN vfloat maxf(vfloat a, vfloat b) {
    return _mm256_max_ps(a, b);
}

FN vint mini(vint a, vint b) {
    return (vint)_mm256_min_epi32((__m256i)a, (__m256i)b);
}

FN vint maxi(vint a, vint b) {
    return (vint)_mm256_max_epi32((__m256i)a, (__m256i)b);
}

FN vint round_to_int(vfloat x) {
    return (vint)_mm256_cvtps_epi32(x);
}

FN vint lookupi(const void *table, vint index) {
    return (vint)_mm256_i32gather_epi32(table, (__m256i)index, 4);
}

FN vfloat lookup16(const float *table, vint index) {
    return pick(index << 28, _mm256_permutevar8x32_ps(_mm256_loadu_ps(table + 8), (__m256i)index),
                _mm256_permutevar8x32_ps(_mm256_loadu_ps(table), (__m256i)index));
}

FN vint min_bytes(vint a, vint b) {
    return (vint)_mm256_min_epu8((__m256i)a, (__m256i)b);
}

FN vint max_bytes(vint a, vint b) {
    return (vint)_mm256_max_epu8((__m256i)a, (__m256i)b);
}

FN vpair min_pairs(vpair a, vpair b) {
    return (vpair)_mm256_min_epi16((__m256i)a, (__m256i)b);
}

FN vpair max_pairs(vpair a, vpair b) {
    return (vpair)_mm256_max_epi16((__m256i)a, (__m256i)b);
}

FN vint dot_pairs(vpair a, vpair b) {
    return (vint)_mm256_madd_epi16((__m256i)a, (__m256i)b);
}

FN vpair dot_bytes(vint x, vint y) {
    return (vpair)_mm256_maddubs_epi16((__m256i)x, (__m256i)y);
}

FN vpair high_product(vpair a, vpair b) {
    return (vpair)_mm256_mulhi_epi16((__m256i)a, (__m256i)b);
}

FN vpair rounded_product(vpair a, vpair b) {
    return (vpair)_mm256_mulhrs_epi16((__m256i)a, (__m256i)b);
}

FN unsigned lane_bits(vmask mask) {
    return (unsigned)_mm256_movemask_ps((__m256)mask);
}
