#include "daemon/plan/filter.h"

#include "daemon/plan/portable_math.h"
#include "proto/memory.h"

/* A sinc under a Kaiser window; the radius is in texels of the smaller level. */
static const double KAISER_RADIUS = 3;
static const double KAISER_BETA = 4;

/* Smaller weights become 0, so that no product in the kernel is denormal. */
static const double LEAST_TAP = 1.0 / (1 << 20);

/* A source texel's weight, from its edges measured in target texels from the target's centre. */
typedef double (*Weigh)(double left, double right);

static double weigh_box(double left, double right) {
    const double covered = LESSER(right, 0.5) - GREATER(left, -0.5);
    return GREATER(covered, 0);
}

static double weigh_kaiser(double left, double right) {
    const double x = (left + right) / 2;
    const double inside = 1 - (x / KAISER_RADIUS) * (x / KAISER_RADIUS);
    return inside > 0 ? portable_sinc(x) * portable_bessel_i0(KAISER_BETA * KAISER_BETA * inside)
                      : 0;
}

static const struct {
    Weigh weigh;
    int32_t diameter; /* in target texels */
} FILTERS[] = {
    [FILTER_KAISER] = {weigh_kaiser, 6},
    [FILTER_BOX] = {weigh_box, 1},
};

static const int KERNEL_WRAPS[] = {
    [WRAP_MODE_CLAMP] = WRAP_CLAMP,
    [WRAP_MODE_REPEAT] = WRAP_REPEAT,
    [WRAP_MODE_MIRROR] = WRAP_MIRROR,
};

FilterAxis filter_axis(Filter filter, Wrap wrap, int32_t size, int32_t weights_at) {
    FilterAxis axis = {.taps = 1, .weights_at = weights_at, .tap_stride = 1};
    axis.wrap = KERNEL_WRAPS[wrap];
    if (size == 1) {
        return axis;
    }
    /* Target texel 0 reaches furthest to the left of its own source texels, and by symmetry the
     * last one as far to the right. */
    const uint32_t overhang = (uint32_t)(FILTERS[filter].diameter - 1) * (uint32_t)size;
    const int32_t margin = (int32_t)divide_up(overhang, 2 * (uint32_t)halved(size));
    axis.first_tap = -margin;
    axis.taps = 2 + size % 2 + 2 * margin;
    if (size % 2) {
        axis.tap_stride = (int32_t)round_up((size_t)halved(size), PLANE_ALIGNMENT);
        axis.texel_stride = 1;
    }
    return axis;
}

int32_t filter_axis_end(const FilterAxis *axis) {
    return axis->weights_at + axis->taps * axis->tap_stride;
}

static void fill_texel(Weigh weigh, const FilterAxis *axis, int32_t size, int32_t texel,
                       float *table) {
    const double shrink = (double)halved(size) / size;
    double weights[MAX_TAPS];
    double sum = 0;
    for (int32_t tap = 0; tap < axis->taps; tap++) {
        const int32_t source = 2 * texel + axis->first_tap + tap;
        weights[tap] =
            weigh(source * shrink - (texel + 0.5), (source + 1) * shrink - (texel + 0.5));
        sum += weights[tap];
    }
    for (int32_t tap = 0; tap < axis->taps; tap++) {
        const double weight = weights[tap] / sum;
        if (weight > LEAST_TAP || weight < -LEAST_TAP) {
            table[axis->weights_at + tap * axis->tap_stride + texel] = (float)weight;
        }
    }
}

void filter_fill(Filter filter, const FilterAxis *axis, int32_t size, float *table) {
    const int32_t distinct = axis->texel_stride ? halved(size) : 1;
    for (int32_t texel = 0; texel < distinct; texel++) {
        fill_texel(FILTERS[filter].weigh, axis, size, texel, table);
    }
}
