/* The instruction sets that the CPU kernels are built for, and which of them this CPU has. */
#ifndef KILN_KERNELS_ISA_H
#define KILN_KERNELS_ISA_H

#include "kernels/kernel.h"

typedef struct {
    const char *name;
    const KernelFunction *kernels; /* by KernelId */
} Isa;

/* The instruction sets that this CPU runs, narrowest first; NULL past the last. */
const Isa *isa_available(size_t index);

const Isa *isa_widest(void);

/* NULL if the name is unknown or this CPU lacks that instruction set. */
const Isa *isa_find(const char *name);

#endif
