/* Sums each column of a group of lines. */
#include "kernels/sat/sums_cpu.h"

typedef uint16_t vpairs __attribute__((vector_size(sizeof(vint))));

enum {
    STRIP_VECTORS = 256
};

/* The common case, bytes to 32 bits. A group's sums fit 16 bits, so the bytes at even and at odd
 * places are summed where they lie. Returns how many values it has done. */
static size_t total_bytes(const uint8_t *source, size_t values, int lines, uint8_t *to) {
    const size_t vectors = values / sizeof(vint);
    for (size_t first = 0; first < vectors; first += STRIP_VECTORS) {
        const size_t count = vectors - first < STRIP_VECTORS ? vectors - first : STRIP_VECTORS;
        vpairs sums[STRIP_VECTORS][2];
        memset(sums, 0, count * sizeof *sums);
        for (size_t line = 0; line < (size_t)lines; line++) {
            for (size_t i = 0; i < count; i++) {
                const vpairs pairs =
                    (vpairs)load_ints(source + line * values + (first + i) * sizeof(vint));
                sums[i][0] += pairs & 255;
                sums[i][1] += pairs >> 8;
            }
        }
        for (size_t i = 0; i < count; i++) {
            const vint even = (vint)sums[i][0];
            const vint odd = (vint)sums[i][1];
            store_records(to + (first + i) * 4 * sizeof(vint), 4,
                          (vint[]){even & 0xFFFF, odd & 0xFFFF, even >> 16, odd >> 16});
        }
    }
    return vectors * sizeof(vint);
}
_Static_assert(SAT_MAX_GROUP_LINES * 255 < 1 << 15, "a group's column of bytes must fit 15 bits");

static void add_values(const ScanParams *params, const uint8_t *from, size_t values, uint8_t *to) {
    const size_t size = values * sum_bytes(params);
    for (size_t i = 0, at = 0; i < values; i += LANES) {
        const vint loaded = load_values(from + i * (size_t)params->source_bits / 8,
                                        params->source_bits, values - i);
        for (int half = 0; half < params->sum_words && at < size; half++, at += sizeof(vint)) {
            const vint part = params->sum_words == 2 ? widened_half(loaded, half) : loaded;
            store_first_bytes(
                to + at, add_sums(load_first_bytes(to + at, size - at), part, params->sum_words),
                size - at);
        }
    }
}

void CPU_ENTRY(sat_totals)(const KernelCall *call) {
    const ScanParams params = *(const ScanParams *)call->params;
    const size_t values = line_values(&params);
    const size_t value_bytes = (size_t)params.source_bits / 8;
    for (int32_t group = call->first_row; group < call->end_row; group++) {
        const uint8_t *source = kernel_row(&call->source[0], group);
        const int lines = lines_in_group(params.shape, group);
        for (int plane = 0; plane < params.planes; plane++) {
            uint8_t *to =
                kernel_row(&call->target, group) + (size_t)plane * values * sum_bytes(&params);
            const bool common = value_bytes == 1 && params.sum_words == 1;
            const size_t done =
                common ? total_bytes(source + line_start(&params, plane, 0), values, lines, to) : 0;
            to += done * sum_bytes(&params);
            memset(to, 0, (values - done) * sum_bytes(&params));
            for (int line = 0; line < lines; line++) {
                add_values(&params,
                           source + (line_start(&params, plane, line) + done) * value_bytes,
                           values - done, to);
            }
        }
    }
}
