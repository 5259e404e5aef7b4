/* Reading and writing integers of a given byte order, at any alignment. */
#ifndef KILN_PROTO_BYTES_H
#define KILN_PROTO_BYTES_H

#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "kiln needs a little-endian system");

static inline uint32_t load_le32(const uint8_t *from) {
    uint32_t value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline uint64_t load_le64(const uint8_t *from) {
    uint64_t value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline uint32_t load_be32(const uint8_t *from) {
    return __builtin_bswap32(load_le32(from));
}

static inline void store_le32(uint8_t *to, uint32_t value) {
    memcpy(to, &value, sizeof value);
}

static inline void store_be32(uint8_t *to, uint32_t value) {
    store_le32(to, __builtin_bswap32(value));
}

static inline void store_le64(uint8_t *to, uint64_t value) {
    memcpy(to, &value, sizeof value);
}

#endif
