#include "kernels/lanes/field_cpu.h"

#include "kernels/derive/cone.glsl"

FIELD_ENTRY(cone, ConeParams)
