/* One instruction set's entries, by KernelId. */
#include "kernels/lanes/entry.h"

#define TABLE_ROW(id, name, ...) [id] = CPU_ENTRY(name),
const KernelFunction CPU_ENTRY(table)[KERNEL_COUNT] = {KERNEL_LIST(TABLE_ROW)};
