#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/texel/adjustments.glsl"
#define PARAMS AdjustParams
#include "kernels/lanes/entry.glsl"
#include "kernels/texel/adjust.glsl"
#include "kernels/texel/store_gpu.glsl"

Color table_color(int at) {
    return color_of(from_bits(table[at]), from_bits(table[at + 1]), from_bits(table[at + 2]),
                    from_bits(table[at + 3]));
}

Codes codes_at(int x) {
    AdjustParams params = call.params;
    Color first = straight_color(load_codes(0, own_row(), params.first, x), params.first);
    Color second = color_all(0.0);
    if (params.second.channels > 0) {
        second = straight_color(load_codes(1, own_row(), params.second, x), params.second);
    }
    Stretch stretch = {second, second};
    if (params.operation == ADJUST_STRETCH) {
        stretch = Stretch(table_color(0), table_color(4));
    }
    return encode_color(adjusted(first, second, params.operation, params.argument, stretch),
                        params.target);
}

void main() {
    store_own_texels(call.params.target);
}
