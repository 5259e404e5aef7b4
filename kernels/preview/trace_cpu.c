#include "kernels/lanes/field_cpu.h"

#include "kernels/preview/trace.glsl"

FIELD_ENTRY(trace, TraceParams)
