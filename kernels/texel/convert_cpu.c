/* Converts texels from one layout to another. */
#include "kernels/lanes/entry.h"

#include "kernels/texel/rows_cpu.h"

FN void convert_rows(const KernelCall *call, TexelLayout from, TexelLayout to) {
    for (int32_t y = call->first_row; y < call->end_row; y++) {
        const uint8_t *source = kernel_row(&call->source[0], y);
        uint8_t *target = kernel_row(&call->target, y);
        for (int x = 0; x < to.width; x += LANES) {
            store_row_codes(target, to, x,
                            convert_texel(load_row_codes(source, from, x), from, to));
        }
    }
}

void CPU_ENTRY(convert)(const KernelCall *call) {
    const ConvertParams *params = call->params;
    const TexelLayout from = params->source;
    const TexelLayout to = params->target;
    if (from.type == TEXEL_PLANES && to.type == TEXEL_U8 && to.channels == 4) {
        /* Nearly every mip goes this way; constants take the branches out of its loop. */
        convert_rows(call, (TexelLayout){TEXEL_PLANES, from.channels, from.flags, from.width},
                     (TexelLayout){TEXEL_U8, 4, to.flags, to.width});
    } else {
        convert_rows(call, from, to);
    }
}
