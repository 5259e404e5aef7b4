#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/rdo/rdo_ramps.glsl"

#include "kernels/rdo/runs_gpu.glsl"
