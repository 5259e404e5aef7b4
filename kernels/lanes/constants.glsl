// Every table that kernels index at run time; constants.c has the values. On a device they sit in
// a buffer, because drivers may copy a shader's own constant array for each invocation.
#ifndef KILN_KERNELS_LANES_CONSTANTS_GLSL
#define KILN_KERNELS_LANES_CONSTANTS_GLSL

STRUCT(KernelConstants) {
    float srgb_light[256]; // of each 8-bit code, correctly rounded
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
