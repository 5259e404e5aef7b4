#include "kernels/lanes/entry.h"

#include "kernels/rdo/rdo_bc7.glsl"

#include "kernels/rdo/runs_cpu.h"

void CPU_ENTRY(rdo_bc7)(const KernelCall *call) {
    optimize_runs(call);
}
