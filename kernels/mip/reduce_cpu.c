/* Makes the next mip level, a strip of columns at a time. Each source row of the strip is decoded
 * once into a ring that stays in cache, so the level never exists as floats at full size. */
#include "kernels/lanes/entry.h"

#include "kernels/mip/reduce.glsl"
#include "kernels/texel/rows_cpu.h"

enum {
    STRIP_COLUMNS = 240, /* of the target */
    /* Source vectors that a strip reads: an even count, since they are split into even and odd. */
    STRIP_VECTORS = 2 * (STRIP_COLUMNS + PLANE_ALIGNMENT) / LANES,
};
_Static_assert(MAX_TAPS <= 2 * PLANE_ALIGNMENT, "a strip's margin must hold every tap");

typedef struct {
    const KernelCall *call;
    const ReduceParams *params;
    const float *weights;
    int left;    /* first column of the target */
    int width;   /* columns of the target */
    int vectors; /* of the source */
} Strip;

/* One decoded source row of a strip. The spare vector keeps rows off the same cache sets. */
typedef struct {
    vfloat planes[4][STRIP_VECTORS];
    vfloat spare;
} DecodedRow;

/* One row after the vertical filter, split so that every horizontal tap is a plain load. */
typedef struct {
    vfloat halves[2][STRIP_VECTORS / 2]; /* even columns, odd columns */
} SplitRow;

FN Codes load_wrapped(const uint8_t *row, TexelLayout form, int x, int wrap) {
    if (x >= 0 && x + LANES <= form.width) {
        return load_codes(row, form, x);
    }
    int32_t columns[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        columns[lane] = wrapped(x + lane, form.width, wrap);
    }
    return gather_codes(row, form, columns);
}

FN void decode_row_as(const Strip *strip, const uint8_t *row, TexelLayout from, DecodedRow *out) {
    const TexelLayout to = strip->params->target;
    const int wrap = strip->params->x.wrap;
    const int first = 2 * strip->left + strip->params->x.first_tap;
    const int vectors = strip->vectors;
    for (int i = 0; i < vectors; i++) {
        const Color c = filter_input(load_wrapped(row, from, first + i * LANES, wrap), from, to);
        out->planes[0][i] = c.r;
        if (to.channels > 1) {
            out->planes[1][i] = c.g;
            out->planes[2][i] = c.b;
        }
        if (to.channels > 3) {
            out->planes[3][i] = c.a;
        }
    }
}

static void decode_row(const Strip *strip, int y, DecodedRow *out) {
    const KernelRows *source = &strip->call->source[0];
    const uint8_t *row = kernel_row(source, wrapped(y, source->height, strip->params->y.wrap));
    const TexelLayout from = strip->params->source;
    /* Constants take the branches out of the two common loops. */
    if (from.type == TEXEL_U8 && from.channels == 4) {
        decode_row_as(strip, row, (TexelLayout){TEXEL_U8, 4, from.flags, from.width}, out);
    } else if (from.type == TEXEL_PLANES) {
        decode_row_as(strip, row, (TexelLayout){TEXEL_PLANES, from.channels, 0, from.width}, out);
    } else {
        decode_row_as(strip, row, from, out);
    }
}

/* With `main_lobe`, each of these two filters as if there were no other lobe. */
FN void filter_down(const Strip *strip, const DecodedRow *const *rows, const float *weights,
                    int plane, bool main_lobe, SplitRow *out) {
    const int skipped = main_lobe ? first_main_tap(strip->params->y) : 0;
    const int end = strip->params->y.taps - skipped;
    for (int i = 0; i < strip->vectors; i += 2) {
        vfloat first = splat(0.0F);
        vfloat second = first;
        for (int tap = skipped; tap < end; tap++) {
            const vfloat weight =
                main_lobe ? maxf(splat(weights[tap]), splat(0.0F)) : splat(weights[tap]);
            first += rows[tap]->planes[plane][i] * weight;
            second += rows[tap]->planes[plane][i + 1] * weight;
        }
        out->halves[0][i / 2] = from_bits(even_lanes(bits_of(first), bits_of(second)));
        out->halves[1][i / 2] = from_bits(odd_lanes(bits_of(first), bits_of(second)));
    }
}

FN void filter_across(const Strip *strip, const SplitRow *row, bool main_lobe, uint8_t *target) {
    const FilterAxis axis = strip->params->x;
    const int skipped = main_lobe ? first_main_tap(axis) : 0;
    for (int x = 0; x < strip->width; x += LANES) {
        vfloat sum = splat(0.0F);
        for (int tap = skipped; tap < axis.taps - skipped; tap++) {
            const float *at = strip->weights + weight_index(axis, tap, strip->left + x);
            const vfloat weight = axis.texel_stride ? load_floats(at) : splat(*at);
            const float *values = (const float *)row->halves[tap & 1] + x + (tap >> 1);
            sum += load_floats(values) * (main_lobe ? maxf(weight, splat(0.0F)) : weight);
        }
        store_floats(target + (size_t)x * sizeof(float), tame(sum));
    }
}

/* Redoes the colour of a row that has been filtered; see needs_main_lobe. */
static void steady_row(const Strip *strip, const DecodedRow *const *rows, const float *weights,
                       uint8_t *target) {
    const TexelLayout to = strip->params->target;
    vfloat lobe[4][STRIP_COLUMNS / LANES];
    for (int plane = 0; plane < 4; plane++) {
        SplitRow split;
        filter_down(strip, rows, weights, plane, true, &split);
        filter_across(strip, &split, true, (uint8_t *)lobe[plane]);
    }
    for (int i = 0; i * LANES < strip->width; i++) {
        const int x = strip->left + i * LANES;
        const Color c = steadied(decode_codes(load_planes(target, to, x), to),
                                 color_of(lobe[0][i], lobe[1][i], lobe[2][i], lobe[3][i]));
        store_planes(target, to, x,
                     (Codes){bits_of(c.r), bits_of(c.g), bits_of(c.b), bits_of(c.a)});
    }
}

static void reduce_strip(const Strip *strip) {
    const KernelCall *call = strip->call;
    const FilterAxis axis = strip->params->y;
    const TexelLayout to = strip->params->target;
    DecodedRow ring[MAX_TAPS];
    int decoded = 0;
    for (int32_t y = call->first_row; y < call->end_row; y++) {
        const DecodedRow *rows[MAX_TAPS];
        float weights[MAX_TAPS];
        for (int tap = 0; tap < axis.taps; tap++) {
            const int index = 2 * (y - call->first_row) + tap;
            DecodedRow *slot = &ring[index % axis.taps];
            if (index >= decoded) {
                decode_row(strip, 2 * y + axis.first_tap + tap, slot);
                decoded = index + 1;
            }
            rows[tap] = slot;
            weights[tap] = strip->weights[weight_index(axis, tap, y)];
        }
        for (int plane = 0; plane < to.channels; plane++) {
            SplitRow split;
            filter_down(strip, rows, weights, plane, false, &split);
            filter_across(strip, &split, false,
                          kernel_row(&call->target, y) + plane_offset(to, plane, strip->left));
        }
        if (needs_main_lobe(*strip->params)) {
            steady_row(strip, rows, weights, kernel_row(&call->target, y));
        }
    }
}

void CPU_ENTRY(reduce)(const KernelCall *call) {
    Strip strip = {.call = call, .params = call->params, .weights = call->table};
    for (strip.left = 0; strip.left < call->columns; strip.left += STRIP_COLUMNS) {
        const int rest = call->columns - strip.left;
        strip.width = rest < STRIP_COLUMNS ? rest : STRIP_COLUMNS;
        const int reach = (strip.params->x.taps - 1) / 2;
        strip.vectors = 2 * ((strip.width + reach + LANES - 1) / LANES);
        reduce_strip(&strip);
    }
}
