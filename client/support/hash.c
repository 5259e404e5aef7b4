#include "client/support/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* The analyser cannot follow the inlined code, and needs only its declarations. */
#ifndef __clang_analyzer__
#define XXH_INLINE_ALL
#endif
#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

void hash_add(void *hash, const void *data, size_t size) {
    *(Hash *)hash = XXH3_64bits_withSeed(data, size, *(Hash *)hash);
}

static bool add_contents(Hash *hash, int fd) {
    uint8_t buffer[1 << 16];
    XXH3_state_t state;
    XXH3_64bits_reset(&state);
    ssize_t count = 0;
    while ((count = TEMP_FAILURE_RETRY(read(fd, buffer, sizeof buffer))) > 0) {
        XXH3_64bits_update(&state, buffer, (size_t)count);
    }
    const Hash contents = XXH3_64bits_digest(&state);
    hash_add(hash, &contents, sizeof contents);
    return count == 0;
}

bool hash_add_file(Hash *hash, const char *path) {
    struct stat status;
    const int fd =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (fd < 0) {
        return false;
    }
    const bool added = add_contents(hash, fd);
    close(fd);
    return added;
}
