// Every table that kernels index at run time; constants.c has the values. On a device they sit in
// a buffer, because drivers may copy a shader's own constant array for each invocation.
#ifndef KILN_KERNELS_LANES_CONSTANTS_GLSL
#define KILN_KERNELS_LANES_CONSTANTS_GLSL

STRUCT(KernelConstants) {
    // The light of each 8-bit sRGB code, within 5e-7 of itself by IEC 61966-2-1. It is exactly what
    // fused multiply-adds make of the quartics: minimax fits, lowest power first, one for each half
    // octave of codes.
    float srgb_quartics[5][16];
    float srgb_light[256];
    float srgb_octaves[16]; // 255 * 1.055 * (2^e)^(1/2.4), by the low bits of a float's exponent
    float one_over[16];

    // BC7's partitions in two: the texels of subset 1, and that subset's anchor.
    int bc7_members[64];
    int bc7_anchors[64];
    // Every partition as its number << 16 | the texels of either subset, in an order where
    // neighbours differ by three texels on average, so that sums are updated and not made anew.
    int bc7_walk[64];
};

DECLARE_CONSTANTS;

#endif
