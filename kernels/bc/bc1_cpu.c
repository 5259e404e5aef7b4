#include "kernels/bc/blocks_cpu.h"

#include "kernels/bc/bc1.glsl"

void CPU_ENTRY(bc1)(const KernelCall *call) {
    encode_blocks(call, bc1_encode, 2);
}
