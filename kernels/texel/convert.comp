#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/texel/layout.glsl"
#define PARAMS ConvertParams
#include "kernels/lanes/entry.glsl"
#include "kernels/texel/rows_gpu.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    TexelLayout from = call.params.source, to = call.params.target;
    int count = texels_in_word(to);
    int first = own_column() * count;
    if (first >= to.width) {
        return;
    }
    int source_row = row_start(call.source[0], own_row());
    int target_row = row_start(call.target, own_row());
    Codes codes;
    int word = 0;
    for (int i = 0; i < count; i++) {
        codes = convert_texel(load_codes(source_row, from, min(first + i, to.width - 1)), from, to);
        word |= pack_codes(codes, to) << (i * (32 / count));
    }
    if (count > 1) {
        target[target_row + own_column()] = word;
    } else {
        store_codes(target_row, to, first, codes);
    }
}
