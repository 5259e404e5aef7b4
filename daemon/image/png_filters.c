/* Undoing PNG's row filters. Three of them need the pixel to the left, so they go a pixel at a
 * time, with its bytes in the lanes of a vector. */
#include "daemon/image/png.h"

#ifdef __SSE2__
#include <emmintrin.h>
#else
#include <arm_neon.h>
#endif

#define INLINE static inline __attribute__((always_inline))

enum {
    UNFILTERED,
    SUB,
    UP,
    AVERAGE,
    PAETH
};

typedef int16_t Pixel __attribute__((vector_size(16)));

#ifdef __SSE2__
INLINE Pixel load_pixel(const uint8_t *from) {
    return (Pixel)_mm_unpacklo_epi8(_mm_loadl_epi64((const void *)from), _mm_setzero_si128());
}

INLINE uint64_t pixel_bytes(Pixel pixel) {
    return (uint64_t)_mm_cvtsi128_si64(_mm_packus_epi16((__m128i)pixel, (__m128i)pixel));
}

INLINE Pixel lesser(Pixel a, Pixel b) {
    return (Pixel)_mm_min_epi16((__m128i)a, (__m128i)b);
}

INLINE Pixel greater(Pixel a, Pixel b) {
    return (Pixel)_mm_max_epi16((__m128i)a, (__m128i)b);
}
#else
INLINE Pixel load_pixel(const uint8_t *from) {
    return vreinterpretq_s16_u16(vmovl_u8(vld1_u8(from)));
}

INLINE uint64_t pixel_bytes(Pixel pixel) {
    return vget_lane_u64(vreinterpret_u64_u8(vqmovun_s16(pixel)), 0);
}

#define lesser vminq_s16
#define greater vmaxq_s16
#endif

/* Paeth's choice as a test of where the left neighbour lies, so that little has to wait for it.
 * With d = up - corner, it loses only strictly between corner - 2d and up; the first half of that
 * range goes to the corner, the second to up. */
INLINE Pixel paeth(Pixel left, Pixel up, Pixel corner) {
    const Pixel rise = up - corner;
    const Pixel far_end = corner - rise - rise;
    const Pixel left_loses = (left > lesser(far_end, up)) & (greater(far_end, up) > left);
    const Pixel falls = rise >> 15;
    const Pixel side =
        left + left - corner - corner + rise; /* has d's sign, or is 0, where up wins */
    const Pixel corner_wins = ((side + falls) >> 15) ^ falls;
    const Pixel other = up - (rise & corner_wins);
    return (other & left_loses) | (left & ~left_loses);
}

INLINE void unfilter_pixels(PngRow row, int filter) {
    const uint64_t alpha = row.out_step > row.in_step ? 0xFF000000 : 0;
    const uint8_t *from = row.filtered + 1;
    Pixel left = {0};
    Pixel corner = {0};
    for (size_t at = 0; at < row.pixels * row.out_step; at += row.out_step, from += row.in_step) {
        const Pixel up = load_pixel(row.above + at);
        const Pixel guess = filter == PAETH     ? paeth(left, up, corner)
                            : filter == AVERAGE ? (left + up) >> 1
                            : filter == SUB     ? left
                            : filter == UP      ? up
                                                : (Pixel){0};
        left = (load_pixel(from) + guess) & 255;
        corner = up;
        store_le64(row.out + at, pixel_bytes(left) | alpha);
    }
}

bool png_unfilter(PngRow row) {
    const size_t size = row.pixels * row.in_step;
    const bool same_steps = row.in_step == row.out_step;
    switch (row.filtered[0]) {
    case UNFILTERED:
        same_steps ? (void)memcpy(row.out, row.filtered + 1, size)
                   : unfilter_pixels(row, UNFILTERED);
        return true;
    case SUB:
        unfilter_pixels(row, SUB);
        return true;
    case UP:
        for (size_t i = 0; same_steps && i < size; i++) {
            row.out[i] = (uint8_t)(row.filtered[1 + i] + row.above[i]);
        }
        if (!same_steps) {
            unfilter_pixels(row, UP);
        }
        return true;
    case AVERAGE:
        unfilter_pixels(row, AVERAGE);
        return true;
    case PAETH:
        unfilter_pixels(row, PAETH);
        return true;
    default:
        return false;
    }
}
