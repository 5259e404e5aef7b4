/* The unit in which the CPU evaluates a program: one instruction at a time over a tile. */
#ifndef KILN_KERNELS_NOISE_TILE_CPU_H
#define KILN_KERNELS_NOISE_TILE_CPU_H

#include "kernels/lanes/entry.h"
#include "kernels/noise/lists.h"

#include "kernels/noise/lattice.glsl"

enum {
    TILE_VECTORS = 8, /* across */
    TILE_ROWS = 64,   /* at most */
};

typedef struct {
    int left;
    int top;
    int vectors;
    int rows;
    int stride; /* a register holds its columns of vectors one after the other, so far apart */
    Words data;
} Tile;

FN vint tile_columns(const Tile *tile, int vector) {
    static const int32_t COUNTING[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load_ints(COUNTING) + (tile->left + vector * LANES);
}

/* Adds an octave whose lattice lines up with the tile, if its basis has a fast way to. The bytes
 * are those of the plain way. The first octave is added to the instruction's start, whatever `sums`
 * holds. */
bool CPU_ENTRY(add_aligned_octave)(const Tile *tile, const Instruction *instruction,
                                   const Octave *octave, bool is_first, vfloat *sums);

#endif
