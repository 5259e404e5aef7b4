// Parameters of the kernel that surrounds a picture with what its wrap modes read there.
#ifndef KILN_KERNELS_TEXEL_PADDING_GLSL
#define KILN_KERNELS_TEXEL_PADDING_GLSL

// The table has the source's column for each of the target's, and then likewise its rows; -1 stands
// for the border.
STRUCT(PadParams) {
    int planes;
    int source_plane; // in words
    int source_width;
    int left;
    int rows_at;
};

#endif
