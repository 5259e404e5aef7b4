#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/env/params.glsl"
#define PARAMS PrefilterParams
#include "kernels/lanes/field_gpu.glsl"

#include "kernels/env/prefilter.glsl"
