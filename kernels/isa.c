#include "kernels/isa.h"

#include <string.h>

#if defined(__x86_64__)
extern const KernelFunction kernel_table_sse2[], kernel_table_avx2[], kernel_table_avx512[];

static const Isa ISAS[] = {
    {"sse2", kernel_table_sse2},
    {"avx2", kernel_table_avx2},
    {"avx512", kernel_table_avx512},
};

static size_t available_count(void) {
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) {
        return 1;
    }
    const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return avx512 ? 3 : 2;
}
#else
extern const KernelFunction kernel_table_neon[];

static const Isa ISAS[] = {{"neon", kernel_table_neon}};

static size_t available_count(void) {
    return 1;
}
#endif

const Isa *isa_available(size_t index) {
    return index < available_count() ? &ISAS[index] : NULL;
}

const Isa *isa_widest(void) {
    return &ISAS[available_count() - 1];
}

const Isa *isa_find(const char *name) {
    for (size_t i = 0; i < available_count(); i++) {
        if (strcmp(ISAS[i].name, name) == 0) {
            return &ISAS[i];
        }
    }
    return NULL;
}
