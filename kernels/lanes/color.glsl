// Four floats a lane. Where a function takes `channels`, it counts from red and is a constant, so
// the work on the other channels is compiled away.
#ifndef KILN_KERNELS_LANES_COLOR_GLSL
#define KILN_KERNELS_LANES_COLOR_GLSL

STRUCT(Color) {
    vfloat r, g, b, a;
};

FN Color color_of(vfloat r, vfloat g, vfloat b, vfloat a) {
    Color color = {r, g, b, a};
    return color;
}

FN Color color_all(vfloat x) {
    return color_of(x, x, x, x);
}

FN Color color_add(Color x, Color y) {
    return color_of(x.r + y.r, x.g + y.g, x.b + y.b, x.a + y.a);
}

FN Color color_sub(Color x, Color y) {
    return color_of(x.r - y.r, x.g - y.g, x.b - y.b, x.a - y.a);
}

FN Color color_scale(Color x, vfloat scale) {
    return color_of(x.r * scale, x.g * scale, x.b * scale, x.a * scale);
}

FN Color color_times(Color x, Color y) {
    return color_of(x.r * y.r, x.g * y.g, x.b * y.b, x.a * y.a);
}

FN Color color_least(Color x, Color y) {
    return color_of(minf(x.r, y.r), minf(x.g, y.g), minf(x.b, y.b), minf(x.a, y.a));
}

FN Color color_greatest(Color x, Color y) {
    return color_of(maxf(x.r, y.r), maxf(x.g, y.g), maxf(x.b, y.b), maxf(x.a, y.a));
}

// x + y * scale
FN Color color_along(Color x, Color y, vfloat scale) {
    return color_add(x, color_scale(y, scale));
}

FN Color color_round(Color x) {
    return color_of(round_even(x.r), round_even(x.g), round_even(x.b), round_even(x.a));
}

FN Color color_pick(vmask mask, Color x, Color y) {
    return color_of(pick(mask, x.r, y.r), pick(mask, x.g, y.g), pick(mask, x.b, y.b),
                    pick(mask, x.a, y.a));
}

FN Color color_keep(vmask mask, Color x) {
    return color_of(keep(mask, x.r), keep(mask, x.g), keep(mask, x.b), keep(mask, x.a));
}

// For 1, 3 or 4 channels.
FN vfloat color_dot(Color x, Color y, int channels) {
    vfloat sum = x.r * y.r;
    if (channels >= 3) {
        sum = sum + x.g * y.g + x.b * y.b;
    }
    if (channels == 4) {
        sum += x.a * y.a;
    }
    return sum;
}

// color_along, and color_dot plus `start`, where every product is exact; see exact_mad.
FN Color exact_along(Color x, Color y, vfloat scale) {
    return color_of(exact_mad(y.r, scale, x.r), exact_mad(y.g, scale, x.g),
                    exact_mad(y.b, scale, x.b), exact_mad(y.a, scale, x.a));
}

#endif
