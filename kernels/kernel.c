#include "kernels/kernel.h"

#include <string.h>

#define KERNEL_ROW(id, name, columns, rows, cost) [id] = {#name, columns, rows, cost},
static const KernelInfo KERNELS[KERNEL_COUNT] = {KERNEL_LIST(KERNEL_ROW)};

const KernelInfo *kernel_info(KernelId id) {
    return &KERNELS[id];
}

bool kernel_find(const char *name, KernelId *id) {
    for (KernelId candidate = 0; candidate < KERNEL_COUNT; candidate++) {
        if (strcmp(KERNELS[candidate].name, name) == 0) {
            *id = candidate;
            return true;
        }
    }
    return false;
}
