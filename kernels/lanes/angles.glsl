// Trigonometry from exact steps. Angles are in turns, and good to about 1e-7.
#ifndef KILN_KERNELS_LANES_ANGLES_GLSL
#define KILN_KERNELS_LANES_ANGLES_GLSL

#include "kernels/lanes/field.glsl"

#define TURN 6.28318531F // in radians

// The angle of (x, y) from the x axis, within [-1/2, 1/2]: a Chebyshev fit for the first eighth.
FN vfloat angle_of(vfloat x, vfloat y) {
    vfloat longer = maxf(maxf(absf(x), absf(y)), splat(1e-18F));
    vfloat tangent = flushed(minf(absf(x), absf(y)) * reciprocal(longer, 3));
    vfloat s = tangent * tangent;
    vfloat sum = -0.00250370606F + 0.000440267694F * s;
    sum = 0.00670641109F + sum * s;
    sum = -0.0118679531F + sum * s;
    sum = 0.0168996617F + sum * s;
    sum = -0.022596497F + sum * s;
    sum = 0.0318180526F + sum * s;
    sum = -0.0530511756F + sum * s;
    vfloat angle = (0.15915494F + sum * s) * tangent;
    angle = pick(less(absf(x), absf(y)), 0.25F - angle, angle);
    angle = pick(less(x, splat(0.0F)), 0.5F - angle, angle);
    return pick(less(y, splat(0.0F)), 0.0F - angle, angle);
}

FN vfloat sine(vfloat angle) {
    vfloat near = angle - round_even(angle);
    vfloat size = minf(absf(near), 0.5F - absf(near));
    vfloat s = size * size;
    vfloat sum = 42.0097796F - 14.3939675F * s;
    sum = -76.7042799F + sum * s;
    sum = 81.6052262F + sum * s;
    sum = -41.3417021F + sum * s;
    sum = (TURN + sum * s) * size;
    return pick(less(near, splat(0.0F)), 0.0F - sum, sum);
}

FN vfloat cosine(vfloat angle) {
    return sine(angle + 0.25F);
}

#endif
