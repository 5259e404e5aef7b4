#include "kernels/spirv/modules.h"

#define DECLARE_MODULE(id, name, ...) extern const Spirv kernel_spirv_##name;
KERNEL_LIST(DECLARE_MODULE)

#define MODULE_ROW(id, name, ...) [id] = &kernel_spirv_##name,
static const Spirv *const MODULES[KERNEL_COUNT] = {KERNEL_LIST(MODULE_ROW)};

Spirv kernel_spirv(KernelId id) {
    return *MODULES[id];
}
