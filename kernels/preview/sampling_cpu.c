#include "kernels/lanes/field_cpu.h"

#include "kernels/preview/sampling.glsl"

FIELD_ENTRY(sampling, SampleParams)
