#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/bc/bc3.glsl"
#define ENCODE bc3_encode
#define BLOCK_WORDS 4
#include "kernels/bc/blocks_gpu.glsl"
