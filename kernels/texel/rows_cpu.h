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
        return (Codes){w[0] & 255, byte_of(w[0], 1), byte_of(w[0], 2), shift_right(w[0], 24)};
    }
    if (form.type == TEXEL_U16) {
        load_records(from, 2, w);
        return (Codes){w[0] & 0xFFFF, shift_right(w[0], 16), w[1] & 0xFFFF, shift_right(w[1], 16)};
    }
    load_records(from, 4, w);
    return (Codes){w[0], w[1], w[2], w[3]};
}

FN void prefetch_codes(const uint8_t *row, TexelLayout form, int x) {
    if (form.type != TEXEL_PLANES) {
        __builtin_prefetch(row + (size_t)x * texel_bytes(form));
    }
    for (int plane = 0; form.type == TEXEL_PLANES && plane < form.channels; plane++) {
        __builtin_prefetch(row + plane_offset(form, plane, x));
    }
}

/* A column for each lane. */
typedef struct {
    int32_t each[LANES];
    int32_t window; /* the first of 16 columns that hold them all, or -1 */
} Columns;

FN void find_window(Columns *columns, TexelLayout form) {
    const int width = form.type == TEXEL_PLANES ? plane_floats(form) : form.width;
    int32_t first = width - 16;
    int32_t last = 0;
    for (int lane = 0; lane < LANES; lane++) {
        first = columns->each[lane] < first ? columns->each[lane] : first;
        last = columns->each[lane] > last ? columns->each[lane] : last;
    }
    columns->window = first >= 0 && last < first + 16 ? first : -1;
}

FN void copy_units(const uint8_t *row, size_t size, const Columns *columns, uint8_t *to) {
    if (size == sizeof(float) && columns->window >= 0) {
        store_floats(to, lookup16((const float *)row + columns->window,
                                  load_ints(columns->each) - columns->window));
        return;
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        memcpy(to + lane * size, row + (size_t)columns->each[lane] * size, size);
    }
}

/* To column x of a row that differs only in its width. */
FN void copy_columns(const uint8_t *row, TexelLayout from, const Columns *columns, uint8_t *target,
                     TexelLayout to, int x) {
    if (from.type == TEXEL_PLANES) {
        for (int plane = 0; plane < from.channels; plane++) {
            copy_units(row + plane_offset(from, plane, 0), sizeof(float), columns,
                       target + plane_offset(to, plane, x));
        }
    } else if (texel_bytes(from) == 4) {
        copy_units(row, 4, columns, target + (size_t)x * 4);
    } else if (texel_bytes(from) == 1) {
        copy_units(row, 1, columns, target + x);
    } else {
        copy_units(row, texel_bytes(from), columns, target + (size_t)x * texel_bytes(from));
    }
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
