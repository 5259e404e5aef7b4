#include "kernels/lanes/field_cpu.h"

#include "kernels/texel/pad.glsl"

FIELD_ENTRY(pad, PadParams)
