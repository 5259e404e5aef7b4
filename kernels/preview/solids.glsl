// The solids of a scene: where a ray meets one, and the coordinates that it has there.
#ifndef KILN_KERNELS_PREVIEW_SOLIDS_GLSL
#define KILN_KERNELS_PREVIEW_SOLIDS_GLSL

#include "kernels/env/directions.glsl"
#include "kernels/preview/params.glsl"

// The part of a ray that is inside. It is empty unless `enters` is less.
STRUCT(Stretch) {
    vfloat enters, leaves;
};

FN Stretch overlap(Stretch stretch, vfloat one_end, vfloat other_end) {
    Stretch common_part = {maxf(stretch.enters, minf(one_end, other_end)),
                           minf(stretch.leaves, maxf(one_end, other_end))};
    return common_part;
}

// One over a number that is kept away from 0.
FN vfloat safe_reciprocal(vfloat x, float least) {
    vfloat size = reciprocal(maxf(absf(x), splat(least)), 3);
    return pick(less(x, splat(0.0F)), 0.0F - size, size);
}

FN Stretch within_slab(Stretch stretch, vfloat eye, vfloat way, float low, float high) {
    vfloat slowness = safe_reciprocal(way, 1e-9F);
    return overlap(stretch, (low - eye) * slowness, (high - eye) * slowness);
}

FN Stretch within_ball(Stretch stretch, Vector eye, Vector way) {
    vfloat slowness = reciprocal(maxf(vector_dot(way, way), splat(1e-12F)), 3);
    vfloat middle = flushed((0.0F - vector_dot(eye, way)) * slowness);
    vfloat square = middle * middle - (vector_dot(eye, eye) - 1.0F) * slowness;
    vfloat reach = square_root(maxf(square, splat(0.0F)));
    return overlap(stretch, middle - reach, middle + reach);
}

// The plane is the top of a thin slab, on which the others would stand.
FN Stretch stretch_inside(int solid, Vector eye, Vector way) {
    Stretch stretch = {splat(0.0F), splat(1e6F)};
    if (solid == SOLID_SPHERE) {
        return within_ball(stretch, eye, way);
    }
    bool is_plane = solid == SOLID_PLANE;
    float reach = is_plane ? PLANE_REACH : 1.0F;
    stretch =
        within_slab(stretch, eye.y, way.y, is_plane ? -1.01F : -1.0F, is_plane ? -1.0F : 1.0F);
    if (solid == SOLID_CYLINDER) {
        return within_ball(stretch, vector_of(eye.x, splat(0.0F), eye.z),
                           vector_of(way.x, splat(0.0F), way.z));
    }
    return within_slab(within_slab(stretch, eye.x, way.x, -reach, reach), eye.z, way.z, -reach,
                       reach);
}

// Near `point`, on the same side of any edge as `side`.
FN Vector normal_near(int solid, Vector side, Vector point) {
    vfloat zero = splat(0.0F);
    if (solid == SOLID_PLANE) {
        return vector_of(zero, splat(1.0F), zero);
    }
    if (solid == SOLID_CUBE) {
        return face_point(spot_of(face_of(side), splat(0.5F), splat(0.5F)));
    }
    if (solid == SOLID_CYLINDER) {
        vmask is_cap = less(side.x * side.x + side.z * side.z, side.y * side.y);
        point =
            vector_pick(is_cap, vector_of(zero, side.y, zero), vector_of(point.x, zero, point.z));
    }
    return vector_unit(point);
}

// Upright and unmirrored from outside, with the middle of the picture towards -Z.
FN Vector projected(TraceParams params, Vector normal, Vector point) {
    vfloat u = 0.5F + 0.5F * point.x;
    vfloat v =
        0.5F -
        0.5F * (params.solid == SOLID_PLANE && params.projection == UV_PLANAR ? point.z : point.y);
    if (params.projection == UV_CUBE) {
        vint face = face_of(normal);
        Vector axes = face_axes(face, point);
        vfloat turn = pick(has_bit(face, 1), splat(-0.5F), splat(0.5F));
        u = 0.5F - axes.x * turn;
        v = 0.5F + axes.y * turn;
    } else if (params.projection != UV_PLANAR) {
        Spot spot = latlong_spot(vector_of(point.x, point.y, 0.0F - point.z));
        u = spot.u;
        v = params.projection == UV_SPHERICAL ? spot.v : v;
    }
    return vector_of(u, v, splat(0.0F));
}

#endif
