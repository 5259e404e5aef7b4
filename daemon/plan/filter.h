/* The weights with which the mip kernel halves one axis. */
#ifndef KILN_DAEMON_PLAN_FILTER_H
#define KILN_DAEMON_PLAN_FILTER_H

#include <stddef.h>
#include <stdint.h>

#include "kernels/lanes/shared.h"
#include "proto/choices.h"

#include "kernels/mip/params.glsl"

static inline int32_t halved(int32_t size) {
    return size > 1 ? size / 2 : 1;
}

/* The shape of the weights for an axis of `size` texels, to be stored from `weights_at` on. */
FilterAxis filter_axis(Filter filter, Wrap wrap, int32_t size, int32_t weights_at);

/* Where the table may go on after this axis. */
int32_t filter_axis_end(const FilterAxis *axis);

/* Writes the weights into a zeroed table. */
void filter_fill(Filter filter, const FilterAxis *axis, int32_t size, float *table);

#endif
