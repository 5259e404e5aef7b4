/* Moving lanes to and from memory, for CPU entries. Nothing here needs aligned addresses. */
#ifndef KILN_KERNELS_LANES_MEMORY_H
#define KILN_KERNELS_LANES_MEMORY_H

#include <stddef.h>
#include <string.h>

#include "kernels/lanes/lanes.h"

#if LANES == 16
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#define ZIP_LOW 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define ZIP_HIGH 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#elif LANES == 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#define ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#else
#define EVEN_LANES 0, 2, 4, 6
#define ODD_LANES 1, 3, 5, 7
#define ZIP_LOW 0, 4, 1, 5
#define ZIP_HIGH 2, 6, 3, 7
#endif

FN vint lane_numbers(void) {
    static const int32_t NUMBERS[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    vint numbers;
    memcpy(&numbers, NUMBERS, sizeof numbers);
    return numbers;
}

typedef uint8_t vbytes __attribute__((vector_size(LANES)));
typedef uint16_t vshorts __attribute__((vector_size(2 * LANES)));

FN vint load_ints(const void *from) {
    vint value;
    memcpy(&value, from, sizeof value);
    return value;
}

FN vfloat load_floats(const void *from) {
    return from_bits(load_ints(from));
}

FN void store_ints(void *to, vint value) {
    memcpy(to, &value, sizeof value);
}

FN void store_floats(void *to, vfloat value) {
    store_ints(to, bits_of(value));
}

/* The floats that start `count` lanes into an array of vectors, for a count below 16. */
FN vfloat load_shifted(const vfloat *from, int count) {
#if LANES == 16
    /* A load that straddles two cache lines is slower. */
    return count
               ? (vfloat)_mm512_permutex2var_ps(from[0], (__m512i)(lane_numbers() + count), from[1])
               : from[0];
#else
    return load_floats((const float *)from + count);
#endif
}

/* One unsigned byte a lane. GCC 12 widens generic vectors a lane at a time, hence intrinsics. */
FN vint load_bytes(const void *from) {
#if LANES == 16
    return (vint)_mm512_cvtepu8_epi32(_mm_loadu_si128(from));
#elif LANES == 8
    return (vint)_mm256_cvtepu8_epi32(_mm_loadl_epi64(from));
#else
    vbytes value;
    memcpy(&value, from, sizeof value);
    return __builtin_convertvector(__builtin_convertvector(value, vshorts), vint);
#endif
}

/* One unsigned 16-bit word a lane. */
FN vint load_shorts(const void *from) {
#if LANES == 16
    return (vint)_mm512_cvtepu16_epi32(_mm256_loadu_si256(from));
#elif LANES == 8
    return (vint)_mm256_cvtepu16_epi32(_mm_loadu_si128(from));
#else
    vshorts value;
    memcpy(&value, from, sizeof value);
    return __builtin_convertvector(value, vint);
#endif
}

/* The first `size` bytes of a vector, which may be more than it has; the rest is zero. */
FN vint load_first_bytes(const void *from, size_t size) {
    if (size >= sizeof(vint)) {
        return load_ints(from);
    }
    vint value = {0};
    memcpy(&value, from, size);
    return value;
}

FN void store_first_bytes(void *to, vint value, size_t size) {
    if (size >= sizeof value) {
        store_ints(to, value);
    } else {
        memcpy(to, &value, size);
    }
}

FN void store_shorts(void *to, vint value) {
    const vshorts narrow = __builtin_convertvector(value, vshorts);
    memcpy(to, &narrow, sizeof narrow);
}

FN void store_bytes(void *to, vint value) {
    const vbytes narrow = __builtin_convertvector(__builtin_convertvector(value, vshorts), vbytes);
    memcpy(to, &narrow, sizeof narrow);
}

FN vint even_lanes(vint first, vint second) {
    return __builtin_shufflevector(first, second, EVEN_LANES);
}

FN vint odd_lanes(vint first, vint second) {
    return __builtin_shufflevector(first, second, ODD_LANES);
}

/* Lane i gets lane order[i]. */
FN vint permuted_lanes(vint x, vint order) {
#if LANES == 16
    return (vint)_mm512_permutexvar_epi32((__m512i)order, (__m512i)x);
#elif LANES == 8
    return (vint)_mm256_permutevar8x32_epi32((__m256i)x, (__m256i)order);
#else
    return (vint){x[order[0]], x[order[1]], x[order[2]], x[order[3]]};
#endif
}

/* The order that brings the lanes of a set, given as bits, to the front. */
FN vint order_of_lanes(unsigned bits) {
#if LANES == 16
    return (vint)_mm512_maskz_compress_epi32((__mmask16)bits, (__m512i)lane_numbers());
#else
    /* A nibble a lane, without a branch that could be mispredicted. */
    uint32_t nibbles = 0;
    UNROLL
    for (unsigned lane = LANES; lane-- > 0;) {
        const uint32_t is_set = bits >> lane & 1;
        nibbles = nibbles << 4 * is_set | lane * is_set;
    }
    return (splati((int32_t)nibbles) >> 4 * lane_numbers()) & 7;
#endif
}

FN vint zip_low(vint a, vint b) {
    return __builtin_shufflevector(a, b, ZIP_LOW);
}

FN vint zip_high(vint a, vint b) {
    return __builtin_shufflevector(a, b, ZIP_HIGH);
}

#if LANES == 8
/* Records `first` and `first` + 4, of four words each. */
FN __m256 load_two_records(const uint8_t *from, size_t first) {
    return _mm256_loadu2_m128((const float *)from + 4 * (first + 4),
                              (const float *)from + 4 * first);
}

/* AVX2's shuffles are quick only within halves, so the loads cross them. */
FN void load_long_records(const uint8_t *from, vint *words) {
    const __m256 low01 = _mm256_unpacklo_ps(load_two_records(from, 0), load_two_records(from, 1));
    const __m256 high01 = _mm256_unpackhi_ps(load_two_records(from, 0), load_two_records(from, 1));
    const __m256 low23 = _mm256_unpacklo_ps(load_two_records(from, 2), load_two_records(from, 3));
    const __m256 high23 = _mm256_unpackhi_ps(load_two_records(from, 2), load_two_records(from, 3));
    words[0] = (vint)_mm256_shuffle_ps(low01, low23, 0x44);
    words[1] = (vint)_mm256_shuffle_ps(low01, low23, 0xEE);
    words[2] = (vint)_mm256_shuffle_ps(high01, high23, 0x44);
    words[3] = (vint)_mm256_shuffle_ps(high01, high23, 0xEE);
}
#else
FN void load_long_records(const uint8_t *from, vint *words) {
    const vint a = load_ints(from);
    const vint b = load_ints(from + sizeof a);
    const vint c = load_ints(from + 2 * sizeof a);
    const vint d = load_ints(from + 3 * sizeof a);
    words[0] = even_lanes(even_lanes(a, b), even_lanes(c, d));
    words[1] = even_lanes(odd_lanes(a, b), odd_lanes(c, d));
    words[2] = odd_lanes(even_lanes(a, b), even_lanes(c, d));
    words[3] = odd_lanes(odd_lanes(a, b), odd_lanes(c, d));
}
#endif

/* Loads one record of `count` (1, 2 or 4) 32-bit words a lane: words[i] gets each one's word i. */
FN void load_records(const uint8_t *from, int count, vint *words) {
    if (count == 1) {
        words[0] = load_ints(from);
    } else if (count == 2) {
        words[0] = even_lanes(load_ints(from), load_ints(from + sizeof(vint)));
        words[1] = odd_lanes(load_ints(from), load_ints(from + sizeof(vint)));
    } else {
        load_long_records(from, words);
    }
}

/* As load_records, for the first `lanes` lanes, which may be more than there are. */
FN void load_first_records(const uint8_t *from, int count, vint *words, int lanes) {
    if (lanes >= LANES) {
        load_records(from, count, words);
        return;
    }
    uint8_t spare[4 * sizeof(vint)] = {0};
    memcpy(spare, from, (size_t)lanes * (size_t)count * sizeof(int32_t));
    load_records(spare, count, words);
}

FN void store_zipped(uint8_t *to, vint a, vint b) {
    store_ints(to, zip_low(a, b));
    store_ints(to + sizeof a, zip_high(a, b));
}

/* The reverse of load_records. */
FN void store_records(uint8_t *to, int count, const vint *words) {
    if (count == 1) {
        store_ints(to, words[0]);
    } else if (count == 2) {
        store_zipped(to, words[0], words[1]);
    } else {
        store_zipped(to, zip_low(words[0], words[2]), zip_low(words[1], words[3]));
        store_zipped(to + 2 * sizeof(vint), zip_high(words[0], words[2]),
                     zip_high(words[1], words[3]));
    }
}

/* As store_records, for the first `lanes` lanes, which may be more than there are. */
FN void store_first_records(uint8_t *to, int count, const vint *words, int lanes) {
    if (lanes >= LANES) {
        store_records(to, count, words);
        return;
    }
    uint8_t spare[4 * sizeof(vint)];
    store_records(spare, count, words);
    memcpy(to, spare, (size_t)lanes * (size_t)count * sizeof(int32_t));
}

#endif
