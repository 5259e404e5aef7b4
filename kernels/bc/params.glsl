// Parameters of every block encoder.
#ifndef KILN_KERNELS_BC_PARAMS_GLSL
#define KILN_KERNELS_BC_PARAMS_GLSL

#include "kernels/texel/layout.glsl"

// The source is TEXEL_U8, grey or RGBA. A block that hangs over its edge repeats the last texels.
STRUCT(BlockParams) {
    TexelLayout source;
};

#endif
