// The main of a kernel with one invocation for each texel of a row. The kernel defines codes_at.
#include "kernels/texel/rows_gpu.glsl"

layout(local_size_x = GROUP_SIZE) in;

Codes codes_at(int x);

// Shaders store whole words, so where texels share one, a single invocation makes them all.
void store_own_texels(TexelLayout form) {
    int count = max(1, 4 / (channel_bytes(form) * form.channels));
    int first = own_column() * count;
    if (first >= form.width) {
        return;
    }
    Codes codes;
    int word = 0;
    for (int i = 0; i < count; i++) {
        codes = codes_at(min(first + i, form.width - 1));
        word |= pack_codes(codes, form) << (i * (32 / count));
    }
    int row = row_start(call.target, own_row());
    if (count > 1) {
        target[row + own_column()] = word;
    } else {
        store_codes(row, form, first, codes);
    }
}
