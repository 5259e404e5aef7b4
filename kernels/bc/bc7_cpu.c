#include "kernels/bc/blocks_cpu.h"

#include "kernels/bc/bc7.glsl"

void CPU_ENTRY(bc7)(const KernelCall *call) {
    encode_blocks(call, bc7_encode, 4);
}
