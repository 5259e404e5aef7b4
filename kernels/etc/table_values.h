/* The initializer of EtcTables, for lanes/constants.c. */
#ifndef KILN_KERNELS_ETC_TABLE_VALUES_H
#define KILN_KERNELS_ETC_TABLE_VALUES_H

#define ETC_BYTES(a, b, c, d) ((a) + 0x100 * (b) + 0x10000 * (c) + 0x1000000 * (d))
#define ETC_BOTH_WAYS(...) ETC_BYTES(__VA_ARGS__), -ETC_BYTES(__VA_ARGS__)

/* clang-format off */
#define ETC_TABLE_VALUES {                                                                         \
    .modifiers = {2, 5, 9, 13, 18, 24, 33, 47, 8, 17, 29, 42, 60, 80, 106, 183},                   \
    .distances = {3, 6, 11, 16, 23, 32, 41, 64},                                                   \
    .moves = {0,                                                                                   \
        ETC_BOTH_WAYS(1, 1, 1, 0), ETC_BOTH_WAYS(0, 0, 0, 1), ETC_BOTH_WAYS(1, 0, 0, 0),           \
        ETC_BOTH_WAYS(0, 1, 0, 0), ETC_BOTH_WAYS(0, 0, 1, 0), ETC_BOTH_WAYS(1, 1, 0, 0),           \
        ETC_BOTH_WAYS(0, 1, 1, 0), ETC_BOTH_WAYS(1, 0, 1, 0), ETC_BOTH_WAYS(1, 1, 1, 1),           \
        ETC_BOTH_WAYS(1, 1, 1, -1)},                                                               \
    .stages = {                                                                                    \
        {ETC_FLAT,          ETC_IS_FLAT,         0, 0, 0},                                         \
        {ETC_SWEEP,         ETC_IS_PARTIAL,      0, 1, 0},                                         \
        {ETC_PLANAR,        ETC_IS_PARTIAL,      0, 0, 0},                                         \
        /* fast */                                                                                 \
        {ETC_RESCORE,       ETC_IS_ESTIMATED, 6000, 0, 0},                                         \
        {ETC_CLUSTERS,      0,                6000, 0, 0},                                         \
        /* normal */                                                                               \
        {ETC_RESCORE,       ETC_IS_ESTIMATED,    0, 0, 0},                                         \
        {ETC_SWEEP,         0,                  50, 2, 0},                                         \
        {ETC_CLUSTERS,      0,                 800, 0, 1},                                         \
        /* best */                                                                                 \
        {ETC_PLANAR,        0,                   0, 0, 1},                                         \
        {ETC_SWEEP,         0,                   0, 4, 1},                                         \
        {ETC_CLAMPED_SWEEP, ETC_NEARS_LIMIT,   100, 4, 2},                                         \
        {ETC_CLUSTERS,      0,                 100, 1, 2},                                         \
        {ETC_CLUSTERS,      0,                 100, 2, 2}},                                        \
    .stage_counts = {3, 5, 8, 13},                                                                 \
    .eac_modifiers = {                                                                             \
        ETC_BYTES(2, 5, 8, 14), ETC_BYTES(2, 6, 9, 12), ETC_BYTES(1, 4, 7, 12),                    \
        ETC_BYTES(1, 3, 5, 12), ETC_BYTES(2, 5, 7, 11), ETC_BYTES(2, 6, 8, 10),                    \
        ETC_BYTES(3, 6, 7, 10), ETC_BYTES(2, 4, 7, 10), ETC_BYTES(1, 5, 7, 9),                     \
        ETC_BYTES(1, 4, 7, 9),  ETC_BYTES(1, 3, 7, 9),  ETC_BYTES(1, 4, 6, 9),                     \
        ETC_BYTES(2, 3, 6, 9),  ETC_BYTES(0, 1, 2, 9),  ETC_BYTES(3, 5, 7, 8),                     \
        ETC_BYTES(2, 4, 6, 8)},                                                                    \
    .eac_order = {13, 14, 15, 11, 0, 3, 7, 10, 1, 4, 8, 2, 5, 12, 9, 6},                           \
}
/* clang-format on */

#endif
