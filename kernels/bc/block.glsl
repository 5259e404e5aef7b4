// What every block encoder takes and gives: sixteen RGBA8 texels in reading order, red in the low
// byte, and up to four 32-bit words.
#ifndef KILN_KERNELS_BC_BLOCK_GLSL
#define KILN_KERNELS_BC_BLOCK_GLSL

#include "kernels/lanes/color.glsl"

STRUCT(Block) {
    vint words[4];
};

FN Block empty_block(void) {
    Block block = {{splati(0), splati(0), splati(0), splati(0)}};
    return block;
}

FN Block pick_block(vmask mask, Block a, Block b) {
    for (int i = 0; i < 4; i++) {
        a.words[i] = picki(mask, a.words[i], b.words[i]);
    }
    return a;
}

// Sets bits [at, at + count) to a value that fits them. They must be zero before.
FN Block put_bits(Block block, int at, int count, vint value) {
    int shift = at & 31;
    block.words[at >> 5] |= value << shift;
    if (shift + count > 32) {
        block.words[((at >> 5) + 1) & 3] |= shift_right(value, 32 - shift);
    }
    return block;
}

// Two 64-bit blocks as one of 128.
FN Block join_blocks(Block first, Block second) {
    first.words[2] = second.words[0];
    first.words[3] = second.words[1];
    return first;
}

FN vfloat texel_channel(vint texel, int channel) {
    return to_float(byte_of(texel, channel));
}

FN void unpack_colors(const vint texels[16], OUT(Color) colors[16]) {
    for (int i = 0; i < 16; i++) {
        colors[i] = color_of(texel_channel(texels[i], 0), texel_channel(texels[i], 1),
                             texel_channel(texels[i], 2), texel_channel(texels[i], 3));
    }
}

#endif
