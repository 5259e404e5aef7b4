#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/preview/params.glsl"
#define PARAMS TraceParams
#include "kernels/lanes/field_gpu.glsl"

#include "kernels/preview/trace.glsl"
