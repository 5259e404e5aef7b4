/* cmocka, after the headers that it expects. */
#ifndef KILN_TESTS_UNIT_UNIT_H
#define KILN_TESTS_UNIT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr(text, part)) {                                                                 \
            fail_msg("'%s' lacks '%s'", text, part);                                               \
        }                                                                                          \
    } while (0)

/* For pointers that a test goes on to use: analysers do not know that cmocka's checks jump out. */
static inline void *required(void *pointer) {
    if (!pointer) {
        abort();
    }
    return pointer;
}

#endif
