/* Turns the tables of a volume's slices into the volume's: each adds the one before it. */
#include "kernels/sat/sums_cpu.h"

void CPU_ENTRY(sat_slices)(const KernelCall *call) {
    const ScanParams *params = call->params;
    const size_t line_bytes = line_values(params) * sum_bytes(params);
    const size_t slice_bytes = line_bytes / (size_t)params->shape.images;
    for (int32_t group = call->first_row; group < call->end_row; group++) {
        for (int plane = 0; plane < params->planes; plane++) {
            for (int line = 0; line < lines_in_group(params->shape, group); line++) {
                const size_t at = line_start(params, plane, line) * sum_bytes(params);
                const uint8_t *source = kernel_row(&call->source[0], group) + at;
                uint8_t *target = kernel_row(&call->target, group) + at;
                memcpy(target, source, slice_bytes);
                for (size_t slice = slice_bytes; slice < line_bytes; slice += slice_bytes) {
                    add_lines(target + slice, target + slice - slice_bytes, source + slice,
                              slice_bytes, params->sum_words);
                }
            }
        }
    }
}
