/* Loading and storing a vector of texels in any TexelLayout. */
#ifndef KILN_KERNELS_TEXEL_ROWS_CPU_H
#define KILN_KERNELS_TEXEL_ROWS_CPU_H

#include "kernels/lanes/memory.h"
#include "kernels/texel/texel.glsl"

enum {
    LARGEST_TEXEL_BYTES = 16
};

FN size_t texel_bytes(TexelLayout form) {
    return (size_t)channel_bytes(form) * (size_t)form.channels;
}

FN size_t plane_offset(TexelLayout form, int plane, int x) {
    return ((size_t)plane * (size_t)plane_floats(form) + (size_t)x) * sizeof(float);
}

FN Codes load_planes(const uint8_t *row, TexelLayout form, int x) {
    const vint zero = splati(0);
    return (Codes){
        load_ints(row + plane_offset(form, 0, x)),
        form.channels > 1 ? load_ints(row + plane_offset(form, 1, x)) : zero,
        form.channels > 2 ? load_ints(row + plane_offset(form, 2, x)) : zero,
        form.channels > 3 ? load_ints(row + plane_offset(form, 3, x)) : zero,
    };
}

/* Texels x to x + LANES - 1, which must all lie in the row. */
FN Codes load_codes(const uint8_t *row, TexelLayout form, int x) {
    if (form.type == TEXEL_PLANES) {
        return load_planes(row, form, x);
    }
    const uint8_t *from = row + (size_t)x * texel_bytes(form);
    if (form.channels == 1) {
        const vint grey = form.type == TEXEL_U8    ? load_bytes(from)
                          : form.type == TEXEL_U16 ? load_shorts(from)
                                                   : load_ints(from);
        return (Codes){grey, grey, grey, grey};
    }
    vint w[4];
    if (form.type == TEXEL_U8) {
        load_records(from, 1, w);
        return (Codes){w[0] & 255, (w[0] >> 8) & 255, (w[0] >> 16) & 255, shift_right(w[0], 24)};
    }
    if (form.type == TEXEL_U16) {
        load_records(from, 2, w);
        return (Codes){w[0] & 0xFFFF, shift_right(w[0], 16), w[1] & 0xFFFF, shift_right(w[1], 16)};
    }
    load_records(from, 4, w);
    return (Codes){w[0], w[1], w[2], w[3]};
}

/* One texel a lane, from any columns of the row. Slow, and meant for edges. */
FN Codes gather_codes(const uint8_t *row, TexelLayout form, const int32_t columns[LANES]) {
    if (form.type == TEXEL_PLANES) {
        vint planes[4] = {0};
        for (int plane = 0; plane < form.channels; plane++) {
            const void *floats = row + plane_offset(form, plane, 0);
            planes[plane] = lookupi(floats, load_ints(columns));
        }
        return (Codes){planes[0], planes[1], planes[2], planes[3]};
    }
    const size_t size = texel_bytes(form);
    uint8_t spare[LANES * LARGEST_TEXEL_BYTES];
    for (size_t lane = 0; lane < LANES; lane++) {
        memcpy(spare + lane * size, row + (size_t)columns[lane] * size, size);
    }
    return load_codes(spare, form, 0);
}

/* As load_codes, for an x that is a multiple of LANES; lanes past the row's end hold anything. */
FN Codes load_row_codes(const uint8_t *row, TexelLayout form, int x) {
    if (x + LANES <= form.width || form.type == TEXEL_PLANES) {
        return load_codes(row, form, x);
    }
    uint8_t spare[LANES * LARGEST_TEXEL_BYTES] = {0};
    memcpy(spare, row + (size_t)x * texel_bytes(form),
           (size_t)(form.width - x) * texel_bytes(form));
    return load_codes(spare, form, 0);
}

FN void store_planes(uint8_t *row, TexelLayout form, int x, Codes codes) {
    const vint planes[4] = {codes.r, codes.g, codes.b, codes.a};
    for (int plane = 0; plane < 4; plane++) {
        if (plane < form.channels) {
            store_ints(row + plane_offset(form, plane, x), planes[plane]);
        }
    }
}

FN void store_packed(uint8_t *to, TexelLayout form, Codes c) {
    const int bits = 8 * channel_bytes(form);
    const size_t size = texel_bytes(form);
    if (bits == 32) {
        store_records(to, form.channels, (vint[]){c.r, c.g, c.b, c.a});
        return;
    }
    const vint low = c.r | (c.g << bits);
    const vint high = c.b | (c.a << bits);
    if (size == 1) {
        store_bytes(to, low);
    } else if (size == 2) {
        store_shorts(to, low);
    } else if (size == 4) {
        store_ints(to, low | (high << 16));
    } else {
        store_zipped(to, low, high);
    }
}

/* Stores texels from x, a multiple of LANES, and none past the row's end. Channels that the layout
 * lacks must be zero. */
FN void store_row_codes(uint8_t *row, TexelLayout form, int x, Codes codes) {
    if (form.type == TEXEL_PLANES) {
        store_planes(row, form, x, codes);
        return;
    }
    uint8_t *to = row + (size_t)x * texel_bytes(form);
    uint8_t spare[LANES * LARGEST_TEXEL_BYTES];
    const bool whole = x + LANES <= form.width;
    store_packed(whole ? to : spare, form, codes);
    if (!whole) {
        memcpy(to, spare, (size_t)(form.width - x) * texel_bytes(form));
    }
}

#endif
