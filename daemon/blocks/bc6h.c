#include <stdbool.h>

#include "daemon/blocks/bptc.h"

/* Bits `high` down to `low` of a channel of an end. If `high` is the lesser, they come reversed. */
typedef struct {
    uint8_t channel; /* from 1; 0 ends a list */
    uint8_t end, high, low;
} Field;

typedef struct {
    uint8_t subsets; /* 0 for a reserved mode */
    bool has_deltas; /* the other ends are given from the first */
    uint8_t bits;
    uint8_t other_bits[3];
    Field fields[24];
} Mode;

/* The Khronos Data Format Specification's block descriptions, by mode number. */
/* clang-format off */
#define R(end, high, low) {1, end, high, low}
#define G(end, high, low) {2, end, high, low}
#define B(end, high, low) {3, end, high, low}
/* clang-format on */
static const Mode MODES[32] = {
    [0] = {2,
           true,
           10,
           {5, 5, 5},
           {G(2, 4, 4), B(2, 4, 4), B(3, 4, 4), R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 4, 0),
            G(3, 4, 4), G(2, 3, 0), G(1, 4, 0), B(3, 0, 0), G(3, 3, 0), B(1, 4, 0), B(3, 1, 1),
            B(2, 3, 0), R(2, 4, 0), B(3, 2, 2), R(3, 4, 0), B(3, 3, 3)}},
    [1] = {2, true, 7, {6, 6, 6}, {G(2, 5, 5), G(3, 4, 4), G(3, 5, 5), R(0, 6, 0), B(3, 0, 0),
                                   B(3, 1, 1), B(2, 4, 4), G(0, 6, 0), B(2, 5, 5), B(3, 2, 2),
                                   G(2, 4, 4), B(0, 6, 0), B(3, 3, 3), B(3, 5, 5), B(3, 4, 4),
                                   R(1, 5, 0), G(2, 3, 0), G(1, 5, 0), G(3, 3, 0), B(1, 5, 0),
                                   B(2, 3, 0), R(2, 5, 0), R(3, 5, 0)}},
    [2] = {2,
           true,
           11,
           {5, 4, 4},
           {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 4, 0), R(0, 10, 10), G(2, 3, 0), G(1, 3, 0),
            G(0, 10, 10), B(3, 0, 0), G(3, 3, 0), B(1, 3, 0), B(0, 10, 10), B(3, 1, 1), B(2, 3, 0),
            R(2, 4, 0), B(3, 2, 2), R(3, 4, 0), B(3, 3, 3)}},
    [6] = {2, true, 11, {4, 5, 4}, {R(0, 9, 0),   G(0, 9, 0), B(0, 9, 0), R(1, 3, 0),
                                    R(0, 10, 10), G(3, 4, 4), G(2, 3, 0), G(1, 4, 0),
                                    G(0, 10, 10), G(3, 3, 0), B(1, 3, 0), B(0, 10, 10),
                                    B(3, 1, 1),   B(2, 3, 0), R(2, 3, 0), B(3, 0, 0),
                                    B(3, 2, 2),   R(3, 3, 0), G(2, 4, 4), B(3, 3, 3)}},
    [10] = {2, true, 11, {4, 4, 5}, {R(0, 9, 0),   G(0, 9, 0), B(0, 9, 0), R(1, 3, 0),
                                     R(0, 10, 10), B(2, 4, 4), G(2, 3, 0), G(1, 3, 0),
                                     G(0, 10, 10), B(3, 0, 0), G(3, 3, 0), B(1, 4, 0),
                                     B(0, 10, 10), B(2, 3, 0), R(2, 3, 0), B(3, 1, 1),
                                     B(3, 2, 2),   R(3, 3, 0), B(3, 4, 4), B(3, 3, 3)}},
    [14] = {2,
            true,
            9,
            {5, 5, 5},
            {R(0, 8, 0), B(2, 4, 4), G(0, 8, 0), G(2, 4, 4), B(0, 8, 0), B(3, 4, 4), R(1, 4, 0),
             G(3, 4, 4), G(2, 3, 0), G(1, 4, 0), B(3, 0, 0), G(3, 3, 0), B(1, 4, 0), B(3, 1, 1),
             B(2, 3, 0), R(2, 4, 0), B(3, 2, 2), R(3, 4, 0), B(3, 3, 3)}},
    [18] = {2,
            true,
            8,
            {6, 5, 5},
            {R(0, 7, 0), G(3, 4, 4), B(2, 4, 4), G(0, 7, 0), B(3, 2, 2), G(2, 4, 4), B(0, 7, 0),
             B(3, 3, 3), B(3, 4, 4), R(1, 5, 0), G(2, 3, 0), G(1, 4, 0), B(3, 0, 0), G(3, 3, 0),
             B(1, 4, 0), B(3, 1, 1), B(2, 3, 0), R(2, 5, 0), R(3, 5, 0)}},
    [22] = {2, true, 8, {5, 6, 5}, {R(0, 7, 0), B(3, 0, 0), B(2, 4, 4), G(0, 7, 0), G(2, 5, 5),
                                    G(2, 4, 4), B(0, 7, 0), G(3, 5, 5), B(3, 4, 4), R(1, 4, 0),
                                    G(3, 4, 4), G(2, 3, 0), G(1, 5, 0), G(3, 3, 0), B(1, 4, 0),
                                    B(3, 1, 1), B(2, 3, 0), R(2, 4, 0), B(3, 2, 2), R(3, 4, 0),
                                    B(3, 3, 3)}},
    [26] = {2, true, 8, {5, 5, 6}, {R(0, 7, 0), B(3, 1, 1), B(2, 4, 4), G(0, 7, 0), B(2, 5, 5),
                                    G(2, 4, 4), B(0, 7, 0), B(3, 5, 5), B(3, 4, 4), R(1, 4, 0),
                                    G(3, 4, 4), G(2, 3, 0), G(1, 4, 0), B(3, 0, 0), G(3, 3, 0),
                                    B(1, 5, 0), B(2, 3, 0), R(2, 4, 0), B(3, 2, 2), R(3, 4, 0),
                                    B(3, 3, 3)}},
    [30] = {2, false, 6, {6, 6, 6}, {R(0, 5, 0), G(3, 4, 4), B(3, 0, 0), B(3, 1, 1), B(2, 4, 4),
                                     G(0, 5, 0), G(2, 5, 5), B(2, 5, 5), B(3, 2, 2), G(2, 4, 4),
                                     B(0, 5, 0), G(3, 5, 5), B(3, 3, 3), B(3, 5, 5), B(3, 4, 4),
                                     R(1, 5, 0), G(2, 3, 0), G(1, 5, 0), G(3, 3, 0), B(1, 5, 0),
                                     B(2, 3, 0), R(2, 5, 0), R(3, 5, 0)}},
    [3] = {1,
           false,
           10,
           {10, 10, 10},
           {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 9, 0), G(1, 9, 0), B(1, 9, 0)}},
    [7] = {1,
           true,
           11,
           {9, 9, 9},
           {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 8, 0), R(0, 10, 10), G(1, 8, 0), G(0, 10, 10),
            B(1, 8, 0), B(0, 10, 10)}},
    [11] = {1,
            true,
            12,
            {8, 8, 8},
            {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 7, 0), R(0, 10, 11), G(1, 7, 0), G(0, 10, 11),
             B(1, 7, 0), B(0, 10, 11)}},
    [15] = {1,
            true,
            16,
            {4, 4, 4},
            {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 3, 0), R(0, 10, 15), G(1, 3, 0), G(0, 10, 15),
             B(1, 3, 0), B(0, 10, 15)}},
};

static int32_t sign_extended(int32_t value, uint32_t bits) {
    const int32_t sign = 1 << (bits - 1);
    return ((value & (2 * sign - 1)) ^ sign) - sign;
}

static void take_fields(BitStream *stream, const Mode *mode, int32_t ends[4][3]) {
    for (const Field *field = mode->fields; field->channel; field++) {
        int32_t *value = &ends[field->end][field->channel - 1];
        if (field->high >= field->low) {
            *value |= (int32_t)(take_bits(stream, 1U + field->high - field->low) << field->low);
        }
        for (uint32_t bit = field->low; field->high < field->low && bit >= field->high; bit--) {
            *value |= (int32_t)(take_bits(stream, 1) << bit);
        }
    }
}

/* To 16 bits, a sign included. */
static int32_t widened(int32_t end, uint32_t bits, bool is_signed) {
    const int32_t value = is_signed ? sign_extended(end, bits) : end & ((1 << bits) - 1);
    const int32_t size = value < 0 ? -value : value;
    if (bits == 16 || size == 0) {
        return value;
    }
    const int32_t wide = size >= (1 << (bits - is_signed)) - 1
                             ? UINT16_MAX >> is_signed
                             : ((size << 15) + 0x4000) >> (bits - 1);
    return value < 0 ? -wide : wide;
}

static void take_ends(BitStream *stream, const Mode *mode, bool is_signed, int32_t ends[4][3]) {
    take_fields(stream, mode, ends);
    for (size_t end = (size_t)2 * mode->subsets; end-- > 0;) {
        for (size_t c = 0; c < 3; c++) {
            const int32_t value =
                end > 0 && mode->has_deltas
                    ? ends[0][c] + sign_extended(ends[end][c], mode->other_bits[c])
                    : ends[end][c];
            ends[end][c] = widened(value, mode->bits, is_signed);
        }
    }
}

static float finished(int32_t value, bool is_signed) {
    const int32_t size = ((value < 0 ? -value : value) * 31) >> (is_signed ? 5 : 6);
    return half_to_float((uint16_t)(value < 0 ? size | 0x8000 : size));
}

static void decode(const uint8_t *block, bool is_signed, BlockTexels *texels) {
    BitStream stream = bits_of_block(block);
    const Mode *mode = &MODES[take_bits(&stream, block[0] & 2 ? 5 : 2)];
    int32_t ends[4][3] = {0};
    uint8_t weights[16];
    take_ends(&stream, mode, is_signed, ends);
    const bool is_split = mode->subsets == 2;
    const Partition partition = bptc_partition(mode->subsets, take_bits(&stream, is_split ? 5 : 0));
    bptc_take_weights(&stream, is_split ? 3 : 4, partition.anchors, weights);
    for (size_t i = 0; i < 16; i++) {
        const size_t first = (size_t)2 * partition.subsets[i];
        for (size_t c = 0; c < 3; c++) {
            texels->floats[i][c] =
                finished(bptc_between(ends[first][c], ends[first + 1][c], weights[i]), is_signed);
        }
    }
}

void decode_bc6h(const uint8_t *block, BlockTexels *texels) {
    decode(block, false, texels);
}

void decode_bc6hs(const uint8_t *block, BlockTexels *texels) {
    decode(block, true, texels);
}
