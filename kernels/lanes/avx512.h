/* The dialect's primitives for AVX-512 F, BW, DQ and VL. Included by lanes.h alone. */
#include <immintrin.h>

typedef __mmask16 vmask;

FN vmask less(vfloat a, vfloat b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

FN vmask lessi(vint a, vint b) {
    return _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
}

FN vmask equali(vint a, vint b) {
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}

FN vmask has_bit(vint bits, int index) {
    return _mm512_test_epi32_mask((__m512i)bits, (__m512i)splati((int32_t)(1U << index)));
}

FN vmask both(vmask a, vmask b) {
    return a & b;
}

FN vmask either(vmask a, vmask b) {
    return a | b;
}

FN vmask invert(vmask a) {
    return (vmask)~a;
}

FN bool any_lane(vmask mask) {
    return mask != 0;
}

FN vfloat pick(vmask mask, vfloat a, vfloat b) {
    return _mm512_mask_blend_ps(mask, b, a);
}

FN vint picki(vmask mask, vint a, vint b) {
    return (vint)_mm512_mask_blend_epi32(mask, (__m512i)b, (__m512i)a);
}

FN vfloat keep(vmask mask, vfloat a) {
    return _mm512_maskz_mov_ps(mask, a);
}

FN vint keepi(vmask mask, vint a) {
    return (vint)_mm512_maskz_mov_epi32(mask, (__m512i)a);
}

FN vfloat minf(vfloat a, vfloat b) {
    return _mm512_min_ps(a, b);
}

FN vfloat maxf(vfloat a, vfloat b) {
    return _mm512_max_ps(a, b);
}

FN vint mini(vint a, vint b) {
    return (vint)_mm512_min_epi32((__m512i)a, (__m512i)b);
}

FN vint maxi(vint a, vint b) {
    return (vint)_mm512_max_epi32((__m512i)a, (__m512i)b);
}

FN vint round_to_int(vfloat x) {
    return (vint)_mm512_cvtps_epi32(x);
}

FN vint lookupi(const void *table, vint index) {
    return (vint)_mm512_i32gather_epi32((__m512i)index, table, 4);
}

FN vfloat lookup16(const float *table, vint index) {
    return _mm512_permutexvar_ps((__m512i)index, _mm512_loadu_ps(table));
}

FN vint min_bytes(vint a, vint b) {
    return (vint)_mm512_min_epu8((__m512i)a, (__m512i)b);
}

FN vint max_bytes(vint a, vint b) {
    return (vint)_mm512_max_epu8((__m512i)a, (__m512i)b);
}

FN vpair min_pairs(vpair a, vpair b) {
    return (vpair)_mm512_min_epi16((__m512i)a, (__m512i)b);
}

FN vpair max_pairs(vpair a, vpair b) {
    return (vpair)_mm512_max_epi16((__m512i)a, (__m512i)b);
}

FN vint dot_pairs(vpair a, vpair b) {
    return (vint)_mm512_madd_epi16((__m512i)a, (__m512i)b);
}

FN vpair dot_bytes(vint x, vint y) {
    return (vpair)_mm512_maddubs_epi16((__m512i)x, (__m512i)y);
}

FN vpair high_product(vpair a, vpair b) {
    return (vpair)_mm512_mulhi_epi16((__m512i)a, (__m512i)b);
}

FN vpair rounded_product(vpair a, vpair b) {
    return (vpair)_mm512_mulhrs_epi16((__m512i)a, (__m512i)b);
}

/* A bit for each lane. */
FN unsigned lane_bits(vmask mask) {
    return mask;
}
