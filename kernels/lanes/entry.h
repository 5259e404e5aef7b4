/* The first include of a kernel's CPU entry. Such a file is compiled once for each instruction
 * set, with KERNEL_ISA naming it. */
#ifndef KILN_KERNELS_LANES_ENTRY_H
#define KILN_KERNELS_LANES_ENTRY_H

#include "kernels/kernel.h"
#include "kernels/lanes/lanes.h"
#include "kernels/lanes/memory.h"

#define JOIN_EXPANDED(name, isa) kernel_##name##_##isa
#define JOIN_ISA(name, isa) JOIN_EXPANDED(name, isa)
#define CPU_ENTRY(name) JOIN_ISA(name, KERNEL_ISA)

#define DECLARE_ENTRY(id, name, ...) void CPU_ENTRY(name)(const KernelCall *call);
KERNEL_LIST(DECLARE_ENTRY)

#endif
