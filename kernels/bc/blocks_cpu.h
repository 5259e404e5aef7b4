/* The CPU entry that all block encoders share: one block a lane, along a row of blocks. */
#ifndef KILN_KERNELS_BC_BLOCKS_CPU_H
#define KILN_KERNELS_BC_BLOCKS_CPU_H

#include "kernels/lanes/entry.h"

#include "kernels/bc/block.glsl"
#include "kernels/bc/params.glsl"

enum {
    CACHE_LINE = 64,
    PREFETCH_BYTES = 512,
};

typedef Block (*BlockEncoder)(const vint texels[16]);

/* Copies the end of a row from column x, and repeats its last texel to fill all lanes. */
static inline void pad_row(const uint8_t *row, TexelLayout form, int x, uint8_t *padded) {
    const size_t size = (size_t)form.channels;
    const size_t present = (size_t)(form.width - x) * size;
    memcpy(padded, row + (size_t)x * size, present);
    for (size_t at = present; at < size * 4 * LANES; at++) {
        padded[at] = padded[at - size];
    }
}

/* Loads one row of four texels for each lane's block. */
FN void load_block_row(const uint8_t *row, TexelLayout form, int x, vint texels[4]) {
    uint8_t padded[4 * sizeof(vint)];
    const uint8_t *from = row + (size_t)x * (size_t)form.channels;
    if (x + 4 * LANES > form.width) {
        pad_row(row, form, x, padded);
        from = padded;
    }
    if (form.channels == 4) {
        /* Four rows at once, between long spells of arithmetic, outwit the hardware's prefetcher.
         */
        for (size_t line = 0; line < 4 * sizeof(vint); line += CACHE_LINE) {
            __builtin_prefetch(from + PREFETCH_BYTES + line);
        }
        load_records(from, 4, texels);
        return;
    }
    const vint greys = load_ints(from);
    for (int i = 0; i < 4; i++) {
        const vint grey = shift_right(greys, 8 * i) & 255;
        texels[i] = grey | (grey << 8) | (grey << 16) | splati(~0xFFFFFF);
    }
}

FN void encode_blocks(const KernelCall *call, BlockEncoder encode, int words) {
    const TexelLayout form = ((const BlockParams *)call->params)->source;
    const int32_t last_row = call->source[0].height - 1;
    for (int32_t y = call->first_row; y < call->end_row; y++) {
        const uint8_t *rows[4];
        for (int i = 0; i < 4; i++) {
            rows[i] = kernel_row(&call->source[0], 4 * y + i < last_row ? 4 * y + i : last_row);
        }
        uint8_t *target = kernel_row(&call->target, y);
        for (int x = 0; x < call->columns; x += LANES) {
            vint texels[16];
            for (size_t i = 0; i < 4; i++) {
                load_block_row(rows[i], form, 4 * x, &texels[4 * i]);
            }
            const Block block = encode(texels);
            store_first_records(target + (size_t)x * (size_t)words * sizeof(int32_t), words,
                                block.words, call->columns - x);
        }
    }
}

#endif
