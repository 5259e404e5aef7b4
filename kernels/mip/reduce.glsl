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

// Dividing by a weight that negative lobes have brought near zero would magnify the colour's noise
// without bound. So weighted colour is also filtered with the main lobe alone, which is safe, and
// the whole filter only adds its detail to that.
FN bool needs_main_lobe(ReduceParams params) {
    return has_flag(params.target, TEXEL_WEIGHTED) &&
           (params.x.first_tap < 0 || params.y.first_tap < 0);
}

// The main lobe is the taps from this one to its mirror image, without any negative weight.
FN int first_main_tap(FilterAxis axis) {
    return axis.first_tap < 0 ? -axis.first_tap - 1 : 0;
}

FN Color steadied(Color whole, Color main_lobe) {
    Color base = tame_color(color_scale(main_lobe, reciprocal(main_lobe.a, 3)));
    Color detail = color_along(whole, base, -whole.a);
    vfloat weight = clampf(whole.a, LEAST_WEIGHT, 1.0F);
    // One over the weight from one half up; below that it falls to zero.
    vfloat gain =
        pick(less(weight, splat(0.5F)), 4.0F * weight, reciprocal(maxf(whole.a, splat(0.5F)), 3));
    Color c = color_along(base, detail, gain);
    return tame_color(color_of(c.r * weight, c.g * weight, c.b * weight, weight));
}
