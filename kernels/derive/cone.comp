#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/derive/params.glsl"
#define PARAMS ConeParams
#include "kernels/lanes/field_gpu.glsl"

#include "kernels/derive/cone.glsl"
