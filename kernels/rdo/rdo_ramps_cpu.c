#include "kernels/lanes/entry.h"

#include "kernels/rdo/rdo_ramps.glsl"

#include "kernels/rdo/runs_cpu.h"

void CPU_ENTRY(rdo_ramps)(const KernelCall *call) {
    optimize_runs(call);
}
