#include "kernels/lanes/field_cpu.h"

#include "kernels/derive/distance.glsl"

FIELD_ENTRY(distance, DistanceParams)
