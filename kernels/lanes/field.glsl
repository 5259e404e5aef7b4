// What both entries of a field kernel build on their loads and stores.
#ifndef KILN_KERNELS_LANES_FIELD_GLSL
#define KILN_KERNELS_LANES_FIELD_GLSL

#include "kernels/lanes/color.glsl"
#include "kernels/lanes/math.glsl"

FN int least_of(int a, int b) {
    return a < b ? a : b;
}

FN int greatest_of(int a, int b) {
    return a > b ? a : b;
}

FN vint clampi(vint x, vint low, vint high) {
    return mini(maxi(x, low), high);
}

FN vfloat whole(int x) {
    return to_float(splati(x));
}

// 0 in place of what is so small that a few products of it could be denormal, and of -0.
FN vfloat flushed(vfloat x) {
    return keep(less(splat(9.094947e-13F), absf(x)), x); // 2^-40
}

FN Color color_flushed(Color c) {
    return color_of(flushed(c.r), flushed(c.g), flushed(c.b), flushed(c.a));
}

// For x within [2^-100, 2^100], or 0.
FN vfloat square_root(vfloat x) {
    return x * inverse_root(maxf(x, splat(1e-30F)), 3);
}

FN vfloat source_floats(Io io, int source, int y, int index) {
    return from_bits(source_words(io, source, y, index));
}

FN vfloat table_float(Io io, int index) {
    return from_bits(splati(table_word(io, index)));
}

FN void put_floats(Io io, int plane, int x, int y, vfloat floats) {
    put_words(io, plane, x, y, bits_of(floats));
}

FN void put_color(Io io, int planes, int x, int y, Color color) {
    put_floats(io, 0, x, y, flushed(color.r));
    put_floats(io, 1, x, y, flushed(color.g));
    put_floats(io, 2, x, y, flushed(color.b));
    if (planes > 3) {
        put_floats(io, 3, x, y, flushed(color.a));
    }
}

#endif
