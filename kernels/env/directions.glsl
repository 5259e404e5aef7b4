// Between directions and places in the pictures of an environment. Y is up. Looking along +Z, +X
// is to the right, as Vulkan's faces have it.
#ifndef KILN_KERNELS_ENV_DIRECTIONS_GLSL
#define KILN_KERNELS_ENV_DIRECTIONS_GLSL

#include "kernels/lanes/angles.glsl"
#include "kernels/lanes/vector.glsl"

// A place on a face, or in a whole picture, from (0, 0) at its top left corner to (1, 1).
STRUCT(Spot) {
    vint face;
    vfloat u, v;
};

FN Spot spot_of(vint face, vfloat u, vfloat v) {
    Spot spot = {face, u, v};
    return spot;
}

// The point on the cube that reaches from -1 to 1.
FN Vector face_point(Spot spot) {
    vfloat s = 2.0F * spot.u - 1.0F;
    vfloat t = 2.0F * spot.v - 1.0F;
    vfloat outwards = pick(has_bit(spot.face, 0), splat(-1.0F), splat(1.0F));
    return vector_pick(has_bit(spot.face, 2), vector_of(s * outwards, 0.0F - t, outwards),
                       vector_pick(has_bit(spot.face, 1), vector_of(s, outwards, t * outwards),
                                   vector_of(outwards, 0.0F - t, 0.0F - s * outwards)));
}

// Z wins a tie, and then Y.
FN vint face_of(Vector way) {
    vmask is_z = invert(less(absf(way.z), maxf(absf(way.x), absf(way.y))));
    vmask is_y = invert(less(absf(way.y), absf(way.x)));
    vfloat major = pick(is_z, way.z, pick(is_y, way.y, way.x));
    return picki(is_z, splati(4), keepi(is_y, splati(2))) +
           keepi(less(major, splat(0.0F)), splati(1));
}

// Along a face's rows, down its columns, and outwards.
FN Vector face_axes(vint face, Vector way) {
    vfloat outwards = pick(has_bit(face, 0), splat(-1.0F), splat(1.0F));
    return vector_pick(
        has_bit(face, 2), vector_of(way.x * outwards, 0.0F - way.y, way.z * outwards),
        vector_pick(has_bit(face, 1), vector_of(way.x, way.z * outwards, way.y * outwards),
                    vector_of(0.0F - way.z * outwards, 0.0F - way.y, way.x * outwards)));
}

FN Spot face_spot(Vector way) {
    vint face = face_of(way);
    Vector axes = face_axes(face, way);
    vfloat scale = 0.5F * reciprocal(maxf(axes.z, splat(1e-12F)), 3);
    return spot_of(face, 0.5F + axes.x * scale, 0.5F + axes.y * scale);
}

// The middle of the picture is +Z.
FN Vector latlong_way(Spot spot) {
    vfloat across = sine(0.5F * spot.v);
    return vector_of(across * sine(spot.u - 0.5F), cosine(0.5F * spot.v),
                     across * cosine(spot.u - 0.5F));
}

FN Spot latlong_spot(Vector way) {
    return spot_of(splati(0), 0.5F + angle_of(way.z, way.x),
                   2.0F * angle_of(way.y, square_root(way.x * way.x + way.z * way.z)));
}

// The ball is seen along +Z from far away, so its middle shows -Z. Its rim shows +Z, as do the
// corners.
FN Vector ball_way(Spot spot) {
    vfloat s = 2.0F * spot.u - 1.0F;
    vfloat t = 1.0F - 2.0F * spot.v;
    vfloat depth_squared = maxf(1.0F - (s * s + t * t), splat(0.0F));
    vfloat scale = 2.0F * square_root(depth_squared);
    return vector_of(s * scale, t * scale, 1.0F - 2.0F * depth_squared);
}

// For a unit vector. The spot lies at most so far out, where the rim is 1.
FN Spot ball_spot(Vector way, vfloat most) {
    Vector aside = vector_unit(vector_of(way.x, way.y, splat(0.0F)));
    vfloat radius = 0.5F * minf(square_root(maxf(0.5F + 0.5F * way.z, splat(0.0F))), most);
    vmask is_on_axis = less(vector_dot(aside, aside), splat(0.5F));
    return spot_of(splati(0), 0.5F + pick(is_on_axis, radius, aside.x * radius),
                   0.5F - aside.y * radius);
}

STRUCT(FaceTexel) {
    vint face, x, y;
};

FN vint texel_at(vfloat place, vint size) {
    return clampi(to_int(place * to_float(size)), splati(0), size - 1);
}

// A texel past one edge of a face is the nearest of the next face. Past a corner there is none, so
// it is the face's own corner.
FN FaceTexel across_edges(FaceTexel texel, vint size) {
    vint x = clampi(texel.x, splati(0), size - 1);
    vint y = clampi(texel.y, splati(0), size - 1);
    vmask has_x = equali(x, texel.x);
    vmask has_y = equali(y, texel.y);
    vmask leaves = both(either(has_x, has_y), invert(both(has_x, has_y)));
    FaceTexel found = {texel.face, x, y};
    if (any_lane(leaves)) {
        vfloat texel_size = reciprocal(to_float(size), 3);
        vfloat u = clampf((to_float(texel.x) + 0.5F) * texel_size, -2e-6F, 1.000002F);
        vfloat v = clampf((to_float(texel.y) + 0.5F) * texel_size, -2e-6F, 1.000002F);
        Spot next = face_spot(face_point(spot_of(texel.face, u, v)));
        found.face = picki(leaves, next.face, texel.face);
        found.x = picki(leaves, texel_at(next.u, size), x);
        found.y = picki(leaves, texel_at(next.v, size), y);
    }
    return found;
}

#endif
