/* What a backend needs to know to run a kernel: the list of kernels and how one is called. */
#ifndef KILN_KERNELS_KERNEL_H
#define KILN_KERNELS_KERNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernels/lanes/shared.h"

#include "kernels/lanes/grid.glsl"

/* X(id, name, columns and rows of the target that one workgroup makes, cost). The cost is rough:
 * nanoseconds for one element of the target on one AVX2 core. It only guides how work is cut. */
#define KERNEL_LIST(X)                                                                             \
    X(KERNEL_CONVERT, convert, GROUP_SIZE, 1, 3.0F)                                                \
    X(KERNEL_REDUCE, reduce, REDUCE_GROUP_COLUMNS, REDUCE_GROUP_ROWS, 16.0F)                       \
    X(KERNEL_RESAMPLE, resample, GROUP_SIZE, 1, 0.2F)                                              \
    X(KERNEL_ADJUST, adjust, GROUP_SIZE, 1, 4.0F)                                                  \
    X(KERNEL_BC1, bc1, GROUP_SIZE, 1, 35.0F)                                                       \
    X(KERNEL_BC3, bc3, GROUP_SIZE, 1, 42.0F)                                                       \
    X(KERNEL_BC4, bc4, GROUP_SIZE, 1, 8.0F)                                                        \
    X(KERNEL_BC5, bc5, GROUP_SIZE, 1, 12.0F)                                                       \
    X(KERNEL_BC6H, bc6h, GROUP_SIZE, 1, 85.0F)                                                     \
    X(KERNEL_BC7, bc7, GROUP_SIZE, 1, 180.0F)                                                      \
    X(KERNEL_ETC, etc, GROUP_SIZE, 1, 35.0F)                                                       \
    X(KERNEL_ETC_ALPHA, etc_alpha, GROUP_SIZE, 1, 60.0F)                                           \
    X(KERNEL_EAC_R, eac_r, GROUP_SIZE, 1, 25.0F)                                                   \
    X(KERNEL_EAC_RG, eac_rg, GROUP_SIZE, 1, 50.0F)                                                 \
    X(KERNEL_ASTC, astc, GROUP_SIZE, 1, 300.0F)                                                    \
    X(KERNEL_RDO_RAMPS, rdo_ramps, GROUP_SIZE, 1, 60000.0F)                                        \
    X(KERNEL_RDO_BC7, rdo_bc7, GROUP_SIZE, 1, 120000.0F)                                           \
    X(KERNEL_SAT_DIGITS, sat_digits, GROUP_SIZE, 1, 1.0F)                                          \
    X(KERNEL_SAT_TOTALS, sat_totals, GROUP_SIZE, 1, 0.15F)                                         \
    X(KERNEL_SAT_SCAN, sat_scan, 1, 1, 0.6F)                                                       \
    X(KERNEL_SAT_SLICES, sat_slices, GROUP_SIZE, 1, 0.5F)                                          \
    X(KERNEL_SAT_ROUND, sat_round, GROUP_SIZE, 1, 2.0F)                                            \
    X(KERNEL_PAD, pad, GROUP_SIZE, 1, 0.3F)                                                        \
    X(KERNEL_RELIEF, relief, GROUP_SIZE, 1, 1.0F)                                                  \
    X(KERNEL_CONE, cone, GROUP_SIZE, 1, 1.0F)                                                      \
    X(KERNEL_DISTANCE, distance, GROUP_SIZE, 1, 1.0F)                                              \
    X(KERNEL_REPROJECT, reproject, GROUP_SIZE, 1, 6.0F)                                            \
    X(KERNEL_PREFILTER, prefilter, GROUP_SIZE, 1, 4.0F)                                            \
    X(KERNEL_TRACE, trace, GROUP_SIZE, 1, 15.0F)                                                   \
    X(KERNEL_SAMPLING, sampling, GROUP_SIZE, 1, 15.0F)                                             \
    X(KERNEL_DISPLAY, display, GROUP_SIZE, 1, 1.5F)                                                \
    X(KERNEL_NOISE, noise, GROUP_SIZE, 1, 1.0F)

#define KERNEL_ENUMERATOR(id, ...) id,
typedef enum {
    KERNEL_LIST(KERNEL_ENUMERATOR) KERNEL_COUNT
} KernelId;

enum {
    KERNEL_SOURCES = 2,
    KERNEL_PARAM_BYTES = 80, /* what Vulkan's 128 bytes of push constants leave; see entry.glsl */
};

typedef struct {
    const char *name;
    uint32_t group_columns;
    uint32_t group_rows;
    float cost;
} KernelInfo;

/* Some rows of a surface. They may run past its last row and go on at row 0. */
typedef struct {
    uint8_t *data;
    ptrdiff_t pitch;
    int32_t first_row; /* the row that `data` points to */
    int32_t height;    /* of the whole surface */
} KernelRows;

/* A request to make rows [first_row, end_row) of the target. */
typedef struct {
    const void *params;
    const void *table;
    KernelRows source[KERNEL_SOURCES];
    KernelRows target;
    int32_t columns; /* elements in a row of the target */
    int32_t first_row;
    int32_t end_row;
} KernelCall;

typedef void (*KernelFunction)(const KernelCall *call);

const KernelInfo *kernel_info(KernelId id);

/* Returns false if no kernel has that name. */
bool kernel_find(const char *name, KernelId *id);

static inline uint8_t *kernel_row(const KernelRows *rows, int32_t row) {
    const int32_t offset = row - rows->first_row;
    return rows->data + (offset < 0 ? offset + rows->height : offset) * rows->pitch;
}

#endif
