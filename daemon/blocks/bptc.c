#include "daemon/blocks/bptc.h"

#include "kernels/lanes/shared.h"

#include "kernels/lanes/constants.glsl"

/* The Khronos Data Format Specification's partitions in three, with two bits for each texel, and
 * the anchors of their second and third subsets. Those in two are among the kernels' constants. */
static const uint32_t THIRDS[64] = {
    0xAA685050, 0x6A5A5040, 0x5A5A4200, 0x5450A0A8, 0xA5A50000, 0xA0A05050, 0x5555A0A0, 0x5A5A5050,
    0xAA550000, 0xAA555500, 0xAAAA5500, 0x90909090, 0x94949494, 0xA4A4A4A4, 0xA9A59450, 0x2A0A4250,
    0xA5945040, 0x0A425054, 0xA5A5A500, 0x55A0A0A0, 0xA8A85454, 0x6A6A4040, 0xA4A45000, 0x1A1A0500,
    0x0050A4A4, 0xAAA59090, 0x14696914, 0x69691400, 0xA08585A0, 0xAA821414, 0x50A4A450, 0x6A5A0200,
    0xA9A58000, 0x5090A0A8, 0xA8A09050, 0x24242424, 0x00AA5500, 0x24924924, 0x24499224, 0x50A50A50,
    0x500AA550, 0xAAAA4444, 0x66660000, 0xA5A0A5A0, 0x50A050A0, 0x69286928, 0x44AAAA44, 0x66666600,
    0xAA444444, 0x54A854A8, 0x95809580, 0x96969600, 0xA85454A8, 0x80959580, 0xAA141414, 0x96960000,
    0xAAAA1414, 0xA05050A0, 0xA0A5A5A0, 0x96000000, 0x40804080, 0xA9A8A9A8, 0xAAAAAA44, 0x2A4A5254};
static const uint8_t THIRDS_ANCHORS[2][64] = {
    {3,  3,  15, 15, 8, 3,  15, 15, 8,  8,  6, 6,  6, 5,  3, 3,  3,  3,  8,  15, 3,  3,
     6,  10, 5,  8,  8, 6,  8,  5,  15, 15, 8, 15, 3, 5,  6, 10, 8,  15, 15, 3,  15, 5,
     15, 15, 15, 15, 3, 15, 5,  5,  5,  8,  5, 10, 5, 10, 8, 13, 15, 12, 3,  3},
    {15, 8, 8, 3,  15, 15, 3,  8,  15, 15, 15, 15, 15, 15, 15, 8,  15, 8,  15, 3,  15, 8,
     15, 8, 3, 15, 6,  10, 15, 15, 10, 8,  15, 3,  15, 10, 10, 8,  9,  10, 6,  15, 8,  15,
     3,  6, 6, 8,  15, 3,  15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 3,  15, 15, 8}};

Partition bptc_partition(uint32_t subset_count, uint32_t number) {
    Partition partition = {.anchors = 1};
    if (subset_count == 2) {
        partition.anchors |= 1U << CONSTANTS.bc7_anchors[number];
    } else if (subset_count == 3) {
        partition.anchors |= 1U << THIRDS_ANCHORS[0][number] | 1U << THIRDS_ANCHORS[1][number];
    }
    for (uint32_t i = 0; i < 16 && subset_count > 1; i++) {
        partition.subsets[i] =
            (uint8_t)(subset_count == 2 ? (uint32_t)CONSTANTS.bc7_members[number] >> i & 1
                                        : THIRDS[number] >> 2 * i & 3);
    }
    return partition;
}

void bptc_take_weights(BitStream *stream, uint32_t bits, uint32_t anchors, uint8_t weights[16]) {
    static const uint8_t WEIGHTS[5][16] = {
        [2] = {0, 21, 43, 64},
        [3] = {0, 9, 18, 27, 37, 46, 55, 64},
        [4] = {0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64}};
    for (uint32_t i = 0; i < 16; i++) {
        weights[i] = WEIGHTS[bits][take_bits(stream, bits - (anchors >> i & 1))];
    }
}
