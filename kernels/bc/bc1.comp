#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/bc/bc1.glsl"
#define ENCODE bc1_encode
#define BLOCK_WORDS 2
#include "kernels/bc/blocks_gpu.glsl"
