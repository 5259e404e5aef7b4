#include "kernels/lanes/field_cpu.h"

#include "kernels/env/reproject.glsl"

FIELD_ENTRY(reproject, ReprojectParams)
