/* The part of the dialect that needs no vectors, so that host code can include the files that
 * declare a kernel's parameters. */
#ifndef KILN_KERNELS_LANES_SHARED_H
#define KILN_KERNELS_LANES_SHARED_H

#include <stdbool.h>

#define STRUCT(name)                                                                               \
    typedef struct name name;                                                                      \
    struct name

#define FN static inline __attribute__((always_inline, unused))
#define DECLARE_CONSTANTS extern const KernelConstants CONSTANTS

#endif
