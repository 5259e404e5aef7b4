#include "kernels/bc/blocks_cpu.h"

#include "kernels/bc/bc4.glsl"

void CPU_ENTRY(bc4)(const KernelCall *call) {
    encode_blocks(call, bc4_encode, 2);
}
