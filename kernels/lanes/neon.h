/* The dialect's primitives for AArch64's NEON. Included by lanes.h alone. */
#include <arm_neon.h>

FN bool any_lane(vmask mask) {
    return vmaxvq_u32((uint32x4_t)mask) != 0;
}

FN vint picki(vmask mask, vint a, vint b) {
    return vbslq_s32((uint32x4_t)mask, a, b);
}

FN vfloat pick(vmask mask, vfloat a, vfloat b) {
    return vbslq_f32((uint32x4_t)mask, a, b);
}

FN vfloat minf(vfloat a, vfloat b) {
    return vminq_f32(a, b);
}

FN vfloat maxf(vfloat a, vfloat b) {
    return vmaxq_f32(a, b);
}

FN vint mini(vint a, vint b) {
    return vminq_s32(a, b);
}

FN vint maxi(vint a, vint b) {
    return vmaxq_s32(a, b);
}

FN vint round_to_int(vfloat x) {
    return vcvtnq_s32_f32(x);
}

FN vint min_bytes(vint a, vint b) {
    return (vint)vminq_u8((uint8x16_t)a, (uint8x16_t)b);
}

FN vint max_bytes(vint a, vint b) {
    return (vint)vmaxq_u8((uint8x16_t)a, (uint8x16_t)b);
}

FN vpair min_pairs(vpair a, vpair b) {
    return vminq_s16(a, b);
}

FN vpair max_pairs(vpair a, vpair b) {
    return vmaxq_s16(a, b);
}

FN vint dot_pairs(vpair a, vpair b) {
    return vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b));
}

FN vpair dot_bytes(vint x, vint y) {
    return ((vpair)x & 255) * ((vpair)(y << 8) >> 8) + (((vpair)x >> 8) & 255) * ((vpair)y >> 8);
}

FN vpair high_product(vpair a, vpair b) {
    return vqdmulhq_s16(a, b) >> 1;
}

FN vpair rounded_product(vpair a, vpair b) {
    return vqrdmulhq_s16(a, b);
}

FN unsigned lane_bits(vmask mask) {
    return (unsigned)vaddvq_s32(mask & (vint){1, 2, 4, 8});
}
