#include "kernels/lanes/field_cpu.h"

#include "kernels/env/prefilter.glsl"

FIELD_ENTRY(prefilter, PrefilterParams)
