#include "kernels/spirv/modules.h"

#define DECLARE_MODULE(id, name, ...) extern const KernelModule kernel_module_##name;
KERNEL_LIST(DECLARE_MODULE)

#define MODULE_ROW(id, name, ...) [id] = &kernel_module_##name,
static const KernelModule *const MODULES[KERNEL_COUNT] = {KERNEL_LIST(MODULE_ROW)};

const KernelModule *kernel_module(KernelId id) {
    return MODULES[id];
}
