#include "kernels/lanes/entry.h"

#include "kernels/etc/etc.glsl"

#include "kernels/bc/blocks_cpu.h"

void CPU_ENTRY(etc)(const KernelCall *call) {
    encode_blocks(call);
}
