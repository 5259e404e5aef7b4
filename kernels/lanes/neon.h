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
