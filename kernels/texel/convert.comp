#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/texel/layout.glsl"
#define PARAMS ConvertParams
#include "kernels/lanes/entry.glsl"
#include "kernels/texel/store_gpu.glsl"

Codes codes_at(int x) {
    Codes codes = load_codes(0, own_row(), call.params.source, x);
    return convert_texel(codes, call.params.source, call.params.target);
}

void main() {
    store_own_texels(call.params.target);
}
