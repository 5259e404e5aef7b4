// Choosing among BC7's 64 ways to split a block in two.
#include "kernels/bc/line.glsl"
#include "kernels/lanes/constants.glsl"

// The share of a subset's variance that is lost to the spacing of its ramp's steps.
#define BC7_STEP_LOSS 0.006F

// Moments in the plane of the block's two strongest axes, where nearly all its variance lies.
STRUCT(PlaneMoments) {
    vfloat t, u, tt, uu, tu;
};

FN PlaneMoments plane_add(PlaneMoments a, PlaneMoments b) {
    PlaneMoments m = {a.t + b.t, a.u + b.u, a.tt + b.tt, a.uu + b.uu, a.tu + b.tu};
    return m;
}

FN PlaneMoments plane_sub(PlaneMoments a, PlaneMoments b) {
    PlaneMoments m = {a.t - b.t, a.u - b.u, a.tt - b.tt, a.uu - b.uu, a.tu - b.tu};
    return m;
}

// The direction of greatest variance once that along `axis` is taken away.
FN Color second_axis(Scatter s, Color axis) {
    Color image = scatter_times(s, axis, 4);
    Color share = color_scale(image, -reciprocal(color_dot(axis, image, 4) + 1.0F, 3));
    s.r = color_along(s.r, image, share.r);
    s.g = color_along(s.g, image, share.g);
    s.b = color_along(s.b, image, share.b);
    s.a = color_along(s.a, image, share.a);
    return principal_axis(s, 4, 0);
}

// Coordinates are whole numbers of quarter codes, measured from the block's mean.
FN void plane_moments(const Color colors[16], Moments whole, Color axis,
                      OUT(PlaneMoments) texels[16]) {
    const float to_quarters = 4.0F / 256.0F;
    Color along = color_scale(axis, splat(to_quarters));
    Color across = color_scale(second_axis(scatter_of(whole), axis), splat(to_quarters));
    vfloat mean_t = color_dot(whole.sum, along, 4) * 0.0625F;
    vfloat mean_u = color_dot(whole.sum, across, 4) * 0.0625F;
    for (int i = 0; i < 16; i++) {
        vfloat t = round_even(color_dot(colors[i], along, 4) - mean_t);
        vfloat u = round_even(color_dot(colors[i], across, 4) - mean_u);
        PlaneMoments m = {t, u, t * t, u * u, t * u};
        texels[i] = m;
    }
}

// A subset's error on its best ramp. Determinant over trace is close to the smaller eigenvalue,
// which is the squared distance from the best line.
FN vfloat estimated_error(PlaneMoments m, float share) {
    vfloat mean_t = m.t * share;
    vfloat tt = m.tt - m.t * mean_t;
    vfloat uu = m.uu - m.u * m.u * share;
    vfloat tu = m.tu - m.u * mean_t;
    vfloat trace = tt + uu + 1.0F;
    return (tt * uu - tu * tu) * reciprocal(trace, 0) + BC7_STEP_LOSS * trace;
}

FN vint best_partition(const Color colors[16], Moments whole, Color axis) {
    PlaneMoments texels[16];
    plane_moments(colors, whole, axis, texels);
    PlaneMoments total = texels[0];
    for (int i = 1; i < 16; i++) {
        total = plane_add(total, texels[i]);
    }
    PlaneMoments part = plane_sub(total, total);
    int members = 0;
    int count = 0;
    vint best = splati(0x7FFFFFFF);
    for (int stop = 0; stop < 64; stop++) {
        int entry = CONSTANTS.bc7_walk[stop];
        int next = entry & 0xFFFF;
        FOR_EACH_BIT (i, next & ~members) {
            part = plane_add(part, texels[i]);
            count++;
        }
        FOR_EACH_BIT (i, members & ~next) {
            part = plane_sub(part, texels[i]);
            count--;
        }
        members = next;
        vfloat error = estimated_error(part, CONSTANTS.one_over[count]) +
                       estimated_error(plane_sub(total, part), CONSTANTS.one_over[16 - count]);
        // Positive floats order as their bits do, so the number rides in the lowest six.
        best = mini(best, (bits_of(error) & ~63) | (entry >> 16));
    }
    return best & 63;
}
