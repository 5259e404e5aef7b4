/* The SPIR-V that the build made for each kernel. */
#ifndef KILN_KERNELS_SPIRV_MODULES_H
#define KILN_KERNELS_SPIRV_MODULES_H

#include "kernels/kernel.h"
#include "kernels/spirv/exact.h"

Spirv kernel_spirv(KernelId id);

#endif
