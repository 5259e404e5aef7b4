// Parameters of the kernel that makes the next mip level.
#ifndef KILN_KERNELS_MIP_PARAMS_GLSL
#define KILN_KERNELS_MIP_PARAMS_GLSL

#include "kernels/texel/layout.glsl"

#define WRAP_CLAMP 0
#define WRAP_REPEAT 1
#define WRAP_MIRROR 2

#define MAX_TAPS 20

// Target texel i is the sum over t of weight(t, i) * source[2 * i + first_tap + t], in rising t.
// Halving an odd size drifts by less than one texel in all, so the stride is always 2 and the
// weights take up the drift. The table holds weight(t, i) at
//     weights_at + t * tap_stride + i * texel_stride
// where texel_stride is 1, or 0 if all texels share their weights.
STRUCT(FilterAxis) {
    int first_tap;
    int taps;
    int weights_at;
    int tap_stride;
    int texel_stride;
    int wrap;
};

// The target is always TEXEL_PLANES.
STRUCT(ReduceParams) {
    TexelLayout source;
    TexelLayout target;
    FilterAxis x;
    FilterAxis y;
};

#endif
