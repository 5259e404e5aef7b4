/* Pixels whose channels are runs of bits in a little-endian word, as in BMP and TGA. */
#ifndef KILN_DAEMON_IMAGE_MASKS_H
#define KILN_DAEMON_IMAGE_MASKS_H

#include <stddef.h>
#include <stdint.h>

/* Red, green, blue and alpha. A colour with no bits is 0, and such an alpha is opaque. */
typedef struct {
    uint32_t bits[4];
} Masks;

static inline uint32_t load_word(const uint8_t *from, size_t size) {
    uint32_t word = 0;
    for (size_t i = 0; i < size; i++) {
        word |= (uint32_t)from[i] << 8 * i;
    }
    return word;
}

static inline void unmask(uint32_t word, const Masks *masks, uint8_t rgba[4]) {
    for (size_t i = 0; i < 4; i++) {
        const int shift = masks->bits[i] ? __builtin_ctz(masks->bits[i]) : 0;
        const uint64_t largest = masks->bits[i] >> shift;
        const uint64_t value = (word & masks->bits[i]) >> shift;
        rgba[i] = (uint8_t)(largest == UINT8_MAX ? value
                            : largest            ? (value * UINT8_MAX + largest / 2) / largest
                            : i == 3             ? UINT8_MAX
                                                 : 0);
    }
}

#endif
