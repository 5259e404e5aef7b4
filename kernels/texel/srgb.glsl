// The sRGB transfer function of IEC 61966-2-1.
#ifndef KILN_KERNELS_TEXEL_SRGB_GLSL
#define KILN_KERNELS_TEXEL_SRGB_GLSL

#include "kernels/lanes/math.glsl"

// Both take and give values within [0, 1].
FN vfloat srgb_to_light(vfloat x) {
    vfloat base = (x + 0.055F) * 0.947867299F;
    vfloat curve = base * base * power(base, 0.4F);
    return pick(less(splat(0.04045F), x), minf(curve, splat(1.0F)), x * 0.0773993808F);
}

FN vfloat light_to_srgb(vfloat x) {
    const float knee = 0.0031308F;
    vfloat curve = 1.055F * power(maxf(x, splat(knee)), 0.416666667F) - 0.055F;
    return pick(less(splat(knee), x), curve, x * 12.92F);
}

#endif
