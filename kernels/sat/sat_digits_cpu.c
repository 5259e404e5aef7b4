#include "kernels/lanes/entry.h"

#include "kernels/sat/digits.glsl"
#include "kernels/texel/rows_cpu.h"

static void cut_group(const DigitParams *params, TexelLayout from, const uint8_t *source,
                      uint8_t *target) {
    const size_t plane_bytes = (size_t)plane_texels(params->shape) * sizeof(int32_t);
    for (int x = 0; x < from.width; x += LANES) {
        const Color c = decode_codes(load_row_codes(source, from, x), from);
        uint8_t *to = target + (size_t)x * sizeof(int32_t);
        for (int channel = 0; channel < params->form.channels; channel++) {
            const Exact value = summand(c, channel, params->moments, params->whole_scale);
            for (int k = 0; k < params->form.digits; k++, to += plane_bytes) {
                const vint digit =
                    centered_digit(value, params->center[channel], params->form.unit[channel], k);
                store_first_records(to, 1, &digit, from.width - x);
            }
        }
    }
}

void CPU_ENTRY(sat_digits)(const KernelCall *call) {
    const DigitParams params = *(const DigitParams *)call->params;
    for (int32_t group = call->first_row; group < call->end_row; group++) {
        cut_group(&params, digit_source(params, group), kernel_row(&call->source[0], group),
                  kernel_row(&call->target, group));
    }
}
