/* What the build made for each kernel. */
#ifndef KILN_KERNELS_SPIRV_MODULES_H
#define KILN_KERNELS_SPIRV_MODULES_H

#include "kernels/kernel.h"
#include "kernels/spirv/exact.h"

/* One of the two. A kernel that is finished at run time has GLSL, to which a pass adds its own. */
typedef struct {
    Spirv spirv;
    const char *source;
} KernelModule;

const KernelModule *kernel_module(KernelId id);

#endif
