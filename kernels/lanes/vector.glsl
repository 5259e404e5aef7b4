// Three floats a lane.
#ifndef KILN_KERNELS_LANES_VECTOR_GLSL
#define KILN_KERNELS_LANES_VECTOR_GLSL

#include "kernels/lanes/field.glsl"

STRUCT(Vector) {
    vfloat x, y, z;
};

FN Vector vector_of(vfloat x, vfloat y, vfloat z) {
    Vector vector = {x, y, z};
    return vector;
}

FN Vector vector_scale(Vector a, vfloat scale) {
    return vector_of(a.x * scale, a.y * scale, a.z * scale);
}

FN Vector vector_times(Vector a, Vector b) {
    return vector_of(a.x * b.x, a.y * b.y, a.z * b.z);
}

// a + b * scale
FN Vector vector_along(Vector a, Vector b, vfloat scale) {
    return vector_of(a.x + b.x * scale, a.y + b.y * scale, a.z + b.z * scale);
}

FN Vector vector_sub(Vector a, Vector b) {
    return vector_of(a.x - b.x, a.y - b.y, a.z - b.z);
}

FN vfloat vector_dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

FN Vector vector_pick(vmask mask, Vector a, Vector b) {
    return vector_of(pick(mask, a.x, b.x), pick(mask, a.y, b.y), pick(mask, a.z, b.z));
}

FN Vector vector_keep(vmask mask, Vector a) {
    return vector_of(keep(mask, a.x), keep(mask, a.y), keep(mask, a.z));
}

FN Vector vector_flushed(Vector a) {
    return vector_of(flushed(a.x), flushed(a.y), flushed(a.z));
}

FN Vector vector_held(Vector a, float most) {
    return vector_of(clampf(a.x, -most, most), clampf(a.y, -most, most), clampf(a.z, -most, most));
}

// Zero stays zero.
FN Vector vector_unit(Vector a) {
    Vector clean = vector_flushed(a);
    return vector_flushed(
        vector_scale(clean, inverse_root(maxf(vector_dot(clean, clean), splat(1e-30F)), 3)));
}

FN Vector source_vector(Io io, int source, int y, int index, int plane_words) {
    return vector_of(source_floats(io, source, y, index),
                     source_floats(io, source, y, index + plane_words),
                     source_floats(io, source, y, index + 2 * plane_words));
}

FN void put_vector(Io io, int plane, int x, int y, Vector vector) {
    put_floats(io, plane, x, y, flushed(vector.x));
    put_floats(io, plane + 1, x, y, flushed(vector.y));
    put_floats(io, plane + 2, x, y, flushed(vector.z));
}

#endif
