#include "daemon/module.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>

#include "proto/memory.h"

/* From the program's folder: for the tests in the build tree, in the build tree, and installed. */
static const char *const PLACES[] = {"../daemon", ".", KILN_LIBDIR_FROM_BINDIR "/kiln"};

const void *module_symbol(const char *module, const char *symbol, Error *error) {
    void *handle = NULL;
    for (size_t i = 0; i < COUNT_OF(PLACES) && !handle; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "$ORIGIN/%s/%s", PLACES[i], module);
        handle = dlopen(path, RTLD_NOW | RTLD_NODELETE);
    }
    const void *found = handle ? dlsym(handle, symbol) : NULL;
    if (!found) {
        error_set(error, ERROR_INTERNAL, "cannot load %s: %s", module, dlerror());
    }
    if (handle) {
        dlclose(handle);
    }
    return found;
}
