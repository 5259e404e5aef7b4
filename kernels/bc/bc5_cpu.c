#include "kernels/bc/blocks_cpu.h"

#include "kernels/bc/bc4.glsl"

void CPU_ENTRY(bc5)(const KernelCall *call) {
    encode_blocks(call, bc5_encode, 4);
}
