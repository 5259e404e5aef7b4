// BC3: alpha as BC4, then colour as BC1.
#include "kernels/bc/bc1.glsl"
#include "kernels/bc/bc4.glsl"

FN Block bc3_encode(const vint texels[16]) {
    return join_blocks(bc4_encode_channel(texels, 3), bc1_encode(texels));
}
