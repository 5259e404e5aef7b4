/* Edits to a SPIR-V module that make its float arithmetic round as C's does. */
#ifndef KILN_KERNELS_SPIRV_EXACT_H
#define KILN_KERNELS_SPIRV_EXACT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const uint32_t *words;
    size_t count;
} Spirv;

/* Each writes a new module, to be freed with spirv_free, and returns false if the given one is
 * malformed or memory runs out. */

/* Marks every float add, subtract, multiply and negation NoContraction, which forbids fusing and
 * reordering. Do this before optimising: GLSL's `precise` misses some expressions. */
bool spirv_forbid_contraction(Spirv module, Spirv *edited);

/* Asks for round-to-nearest-even. Needs SPIR-V 1.4 and shaderRoundingModeRTEFloat32. */
bool spirv_round_to_nearest_even(Spirv module, Spirv *edited);

void spirv_free(Spirv module);

#endif
