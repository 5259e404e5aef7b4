/* Adding the texel, mip and block kernels to a plan. */
#ifndef KILN_DAEMON_PLAN_PASSES_H
#define KILN_DAEMON_PLAN_PASSES_H

#include "daemon/plan/filter.h"
#include "daemon/plan/plan.h"

/* A surface of texels. */
typedef struct {
    SurfaceId surface;
    TexelLayout layout;
    int32_t height;
} Picture;

typedef struct {
    Filter filter;
    Wrap wrap[2];   /* across, down */
    int32_t planes; /* 1, 3 or 4: the channels that are worth filtering */
    bool weighted;  /* by alpha; needs 4 planes */
} Reduction;

size_t layout_row_bytes(TexelLayout layout);

/* In all of these, `data` is as for Surface. */
Picture plan_add_picture(Plan *plan, TexelLayout layout, int32_t height, uint8_t *data);

/* The same picture in another layout, whose width is ignored. */
Picture plan_convert(Plan *plan, Picture source, TexelLayout layout, Account account,
                     uint8_t *data);

/* The next mip level, as planes. */
Picture plan_reduce(Plan *plan, Picture source, const Reduction *reduction);

/* 4x4 blocks of a grey or RGBA picture of 8 bits. */
void plan_encode_blocks(Plan *plan, Picture source, KernelId kernel, size_t block_bytes,
                        uint8_t *data);

#endif
