#include "kernels/lanes/field_cpu.h"

#include "kernels/derive/relief.glsl"

FIELD_ENTRY(relief, ReliefParams)
