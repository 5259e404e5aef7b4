// Loading and storing one texel in any TexelLayout. A `row` is the index of its first word.
#include "kernels/texel/texel.glsl"

Codes load_codes(int source, int y, TexelLayout form, int x) {
    int row = row_start(call.source[source], y);
    int codes[4] = {0, 0, 0, 0};
    for (int c = 0; c < 4; c++) {
        if (c < form.channels) {
            int index =
                form.type == TEXEL_PLANES ? c * plane_floats(form) + x : x * form.channels + c;
            codes[c] = load_code(source, row, index, 8 * channel_bytes(form));
        }
    }
    return Codes(codes[0], codes[1], codes[2], codes[3]);
}

// For texels of up to four bytes. Channels that the layout lacks must be zero.
int pack_codes(Codes codes, TexelLayout form) {
    if (channel_bytes(form) == 1) {
        return codes.r | (codes.g << 8) | (codes.b << 16) | (codes.a << 24);
    }
    return channel_bytes(form) == 2 ? codes.r | (codes.g << 16) : codes.r;
}

// For texels of four bytes or more.
void store_codes(int row, TexelLayout form, int x, Codes codes) {
    if (channel_bytes(form) * form.channels == 4) {
        target[row + x] = pack_codes(codes, form);
    } else if (channel_bytes(form) == 2) {
        target[row + 2 * x] = codes.r | (codes.g << 16);
        target[row + 2 * x + 1] = codes.b | (codes.a << 16);
    } else {
        int words[4] = {codes.r, codes.g, codes.b, codes.a};
        for (int c = 0; c < 4; c++) {
            if (c < form.channels) {
                int index =
                    form.type == TEXEL_PLANES ? c * plane_floats(form) + x : x * form.channels + c;
                target[row + index] = words[c];
            }
        }
    }
}
