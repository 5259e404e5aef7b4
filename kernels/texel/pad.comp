#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/texel/padding.glsl"
#define PARAMS PadParams
#include "kernels/lanes/field_gpu.glsl"

#include "kernels/texel/pad.glsl"
