/* Linked around kilnd's allocators. While the file KILN_TEST_FAULTS holds a
 * 32-bit number above 0, one allocation in so many fails. */
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses):
 * the linker chooses these names. */
#define WRAP(type, name, parameters, arguments, failure)                                           \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters {                                                                \
        return must_fail() ? (failure) : __real_##name arguments;                                  \
    }

static const _Atomic uint32_t *one_in;

static bool must_fail(void) {
    static _Atomic uint64_t calls;
    const uint32_t period = one_in ? *one_in : 0;
    uint64_t mixed = ++calls * 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 31) * 0xBF58476D1CE4E5B9U;
    if (period == 0 || (mixed >> 32) % period != 0) {
        return false;
    }
    errno = ENOMEM;
    return true;
}

WRAP(void *, malloc, (size_t size), (size), NULL)
WRAP(void *, calloc, (size_t count, size_t size), (count, size), NULL)
WRAP(void *, realloc, (void *old, size_t size), (old, size), NULL)
WRAP(char *, strdup, (const char *text), (text), NULL)
WRAP(int, posix_memalign, (void **block, size_t alignment, size_t size), (block, alignment, size),
     ENOMEM)
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses) */

__attribute__((constructor)) static void map_the_switch(void) {
    const char *path = getenv("KILN_TEST_FAULTS");
    const int fd = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    const void *mapping = mmap(NULL, sizeof *one_in, PROT_READ, MAP_SHARED, fd, 0);
    if (mapping == MAP_FAILED) {
        abort();
    }
    close(fd);
    one_in = mapping;
}
