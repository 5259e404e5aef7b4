// The arithmetic that both entries of the mip kernel share. Each filters columns first and then
// rows, starting every sum at zero and adding taps in rising order, and tames the result.
#include "kernels/mip/params.glsl"
#include "kernels/texel/texel.glsl"

// The texel that stands for position i on an axis of `size` texels.
FN int wrapped(int i, int size, int wrap) {
    if (i >= 0 && i < size) {
        return i;
    }
    if (wrap == WRAP_CLAMP) {
        return i < 0 ? 0 : size - 1;
    }
    // No tap lies further out than MAX_TAPS, and % must not see a negative number.
    int period = wrap == WRAP_REPEAT ? size : 2 * size;
    int phase = (i + MAX_TAPS * period) % period;
    return phase < size ? phase : period - 1 - phase;
}

FN int weight_index(FilterAxis axis, int tap, int texel) {
    return axis.weights_at + tap * axis.tap_stride + texel * axis.texel_stride;
}

// What the filter sums for a stored texel.
FN Color filter_input(Codes codes, TexelLayout from, TexelLayout to) {
    Color c = decode_codes(codes, from);
    if (from.type == TEXEL_F32) {
        c = tame_color(c);
    }
    return from.type != TEXEL_PLANES && has_flag(to, TEXEL_WEIGHTED) ? weigh_by_alpha(c) : c;
}
