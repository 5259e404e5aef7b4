#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

// The daemon appends a program's evaluate() to this file, preprocessed, and compiles the two.
#include "kernels/noise/program.glsl"
#define PARAMS NoiseParams
#include "kernels/lanes/entry.glsl"
#include "kernels/noise/cellular.glsl"
#include "kernels/noise/interpolated.glsl"
#include "kernels/noise/operations.glsl"
#include "kernels/noise/patterns.glsl"
#include "kernels/noise/sampled.glsl"
#include "kernels/noise/simplex.glsl"
#include "kernels/texel/store_gpu.glsl"

layout(binding = 2, std430) readonly buffer Instructions {
    Instruction program[];
};
layout(binding = 2, std430) readonly buffer Octaves {
    Octave octaves[];
};

Color evaluate(int x, int y);

Codes codes_at(int x) {
    return encode_result(evaluate(x, own_row()), call.params.target);
}

void main() {
    store_own_texels(call.params.target);
}
