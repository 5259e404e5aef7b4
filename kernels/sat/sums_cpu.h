/* Vectors of 32-bit or 64-bit sums, for the scanning kernels. Integer sums are the same in any
 * order, so these kernels are written for each side on its own. */
#ifndef KILN_KERNELS_SAT_SUMS_CPU_H
#define KILN_KERNELS_SAT_SUMS_CPU_H

#include "kernels/lanes/entry.h"

#include "kernels/sat/params.glsl"

typedef uint64_t vwide __attribute__((vector_size(sizeof(vint))));

FN vint add_sums(vint a, vint b, int sum_words) {
    return sum_words == 2 ? (vint)((vwide)a + (vwide)b) : a + b;
}

/* The first `count` source values at `from`, up to LANES, one a lane. */
FN vint load_values(const uint8_t *from, int bits, size_t count) {
    uint8_t spare[sizeof(vint)];
    if (count < LANES) {
        store_ints(spare, load_first_bytes(from, count * (size_t)bits / 8));
        from = spare;
    }
    return bits == 8 ? load_bytes(from) : bits == 16 ? load_shorts(from) : load_ints(from);
}

/* The first or second half of the values, as 64-bit sums. */
FN vint widened_half(vint values, int half) {
    return half ? zip_high(values, values >> 31) : zip_low(values, values >> 31);
}

/* to = a + b, over `size` bytes of sums. */
FN void add_lines(uint8_t *to, const uint8_t *a, const uint8_t *b, size_t size, int sum_words) {
    for (size_t at = 0; at < size; at += sizeof(vint)) {
        const vint sum = add_sums(load_first_bytes(a + at, size - at),
                                  load_first_bytes(b + at, size - at), sum_words);
        store_first_bytes(to + at, sum, size - at);
    }
}

/* The values in a line, and the bytes of one sum. */
FN size_t line_values(const ScanParams *params) {
    return (size_t)line_texels(params->shape) * (size_t)params->channels;
}

FN size_t sum_bytes(const ScanParams *params) {
    return (size_t)params->sum_words * sizeof(int32_t);
}

/* The index of a line's first value in a group. */
FN size_t line_start(const ScanParams *params, int plane, int line) {
    return ((size_t)plane * (size_t)params->shape.group_lines + (size_t)line) * line_values(params);
}

#endif
