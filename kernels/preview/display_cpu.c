#include "kernels/lanes/field_cpu.h"

#include "kernels/preview/display.glsl"

FIELD_ENTRY(display, DisplayParams)
