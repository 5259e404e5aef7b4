#include "kernels/bc/blocks_cpu.h"

#include "kernels/bc/bc3.glsl"

void CPU_ENTRY(bc3)(const KernelCall *call) {
    encode_blocks(call, bc3_encode, 4);
}
