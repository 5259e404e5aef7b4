// Surrounds a picture with what its wrap modes read there.
#ifndef KILN_KERNELS_TEXEL_PAD_GLSL
#define KILN_KERNELS_TEXEL_PAD_GLSL

#include "kernels/texel/padding.glsl"

FN void make_texels(Io io, PadParams params, int x, int y) {
    int row = table_word(io, params.rows_at + y);
    int first = x - params.left;
    vint columns = table_words(io, x);
    for (int plane = 0; plane < params.planes; plane++) {
        int start = plane * params.source_plane;
        vint words = splati(0);
        if (row >= 0 && first >= 0 && first + LANES <= params.source_width) {
            words = source_words(io, 0, row, start + first);
        } else if (row >= 0) {
            words = keepi(lessi(splati(-1), columns),
                          gather_words(io, 0, row, start + maxi(columns, splati(0))));
        }
        put_words(io, plane, x, y, words);
    }
}

#endif
