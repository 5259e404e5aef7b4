#include "kernels/lanes/entry.h"

#include "kernels/etc/etc_alpha.glsl"

#include "kernels/bc/blocks_cpu.h"

void CPU_ENTRY(etc_alpha)(const KernelCall *call) {
    encode_blocks(call);
}
