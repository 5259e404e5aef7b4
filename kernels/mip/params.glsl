// Parameters of the kernels that change a picture's size.
#ifndef KILN_KERNELS_MIP_PARAMS_GLSL
#define KILN_KERNELS_MIP_PARAMS_GLSL

#include "kernels/texel/layout.glsl"

#define WRAP_CLAMP 0
#define WRAP_REPEAT 1
#define WRAP_MIRROR 2

#define MAX_TAPS 20 // of a halving

// Target texel i of n is the sum over t of weight(t, i) * source[i * m / n + first_tap + t], in
// rising t, for a source of m texels. For a halving, i * m / n is 2 * i at odd sizes too: the
// footprints drift by less than one texel in all, and the weights take that up.
STRUCT(FilterAxis) {
    int first_tap;
    int taps; // an even count
    int weights_at;
    int tap_stride;   // 1 if all texels share their weights
    int is_symmetric; // shared weights that mirror; across a halving, each two taps are added first
    int wrap;
};

FN int weight_index(FilterAxis axis, int tap, int texel) {
    return axis.weights_at + tap * axis.tap_stride + (axis.tap_stride > 1 ? texel : 0);
}

// The texel that stands for position i on an axis of `size` texels.
FN int wrapped(int i, int size, int wrap) {
    if (i >= 0 && i < size) {
        return i;
    }
    if (wrap == WRAP_CLAMP) {
        return i < 0 ? 0 : size - 1;
    }
    // No tap lies MAX_TAPS periods out, and % must not see a negative number.
    int period = wrap == WRAP_REPEAT ? size : 2 * size;
    int phase = (i + MAX_TAPS * period) % period;
    return phase < size ? phase : period - 1 - phase;
}

// The halving kernel filters columns first and then rows, and tames the result.
// The target is always TEXEL_PLANES.
STRUCT(ReduceParams) {
    TexelLayout source;
    TexelLayout target;
    FilterAxis x;
    FilterAxis y;
};

#define RESAMPLE_SUM 0
#define RESAMPLE_MIN 1 // of the texels that have any weight
#define RESAMPLE_MAX 2

// Both layouts are TEXEL_PLANES.
STRUCT(ResampleParams) {
    TexelLayout source;
    TexelLayout target;
    FilterAxis axis;
    int from;
    int to;
    int goes_down;
    int method;
};

#endif
