#include "daemon/image/guards.h"

#include <ctype.h>
#include <libdeflate.h>

#include "proto/bounds.h"
#include "proto/bytes.h"

static const char PNG_SIGNATURE[] = "\x89PNG\r\n\x1A\n";

enum {
    PNG_FIRST_CHUNK_AT = 8,
    PNG_WIDTH_AT = 16,
    PNG_HEIGHT_AT = 20,
    PNG_COLOR_TYPE_AT = 25,
    PSD_CHANNELS_AT = 12,
    PSD_DEPTH_AT = 20, /* as the low half of a 32-bit word */
    TGA_DESCRIPTOR_AT = 17,
    TGA_FROM_THE_RIGHT = 0x10,
    PNG_CHUNK_FRAME_BYTES = 12, /* length, type and CRC */
    PNM_LONGEST_NUMBER = 1 << 26,
};

static bool starts_with(Bytes file, const char *signature) {
    return file.size >= strlen(signature) && memcmp(file.data, signature, strlen(signature)) == 0;
}

static uint32_t next_pnm_number(Bytes file, size_t *at) {
    for (bool in_comment = false; *at < file.size; ++*at) {
        const uint8_t c = file.data[*at];
        in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
        if (!in_comment && !isspace(c)) {
            break;
        }
    }
    uint32_t number = 0;
    for (; *at < file.size && isdigit(file.data[*at]) && number < PNM_LONGEST_NUMBER; ++*at) {
        number = number * 10 + (uint32_t)(file.data[*at] - '0');
    }
    return number;
}

/* stb_image neither scales other ranges nor orders the bytes of 16-bit samples. */
static bool guard_pnm(Bytes file, Error *error) {
    size_t at = 2;
    const uint32_t width = next_pnm_number(file, &at);
    const uint32_t height = next_pnm_number(file, &at);
    const uint32_t largest = next_pnm_number(file, &at);
    return check_image_size(width, height, error) &&
           (largest == UINT8_MAX ||
            FAIL(error, ERROR_UNSUPPORTED,
                 "a PNM's largest value must be 255, not %u; save it as PNG", largest));
}

static bool guard_png_header(Bytes file, Error *error) {
    static const uint64_t CHANNELS[8] = {1, 1, 3, 4, 2, 1, 4, 1};
    const uint64_t width = load_be32(file.data + PNG_WIDTH_AT);
    const uint64_t height = load_be32(file.data + PNG_HEIGHT_AT);
    return check_image_size(width, height, error) &&
           (width * height * CHANNELS[file.data[PNG_COLOR_TYPE_AT] & 7] <= 1 << 30 ||
            FAIL(error, ERROR_LIMIT, "the PNG is over its reader's limit of 2^30 samples"));
}

/* stb_image reads 16 bits as 8, and takes any fourth channel for transparency over white. */
static bool guard_psd(Bytes file, Error *error) {
    return ((load_be32(file.data + PSD_DEPTH_AT) & 0xFFFF) == 8 &&
            load_be32(file.data + PSD_CHANNELS_AT) >> 16 <= 3) ||
           FAIL(error, ERROR_UNSUPPORTED, "a PSD must have 8 bits and no alpha; save it as PNG");
}

bool is_right_to_left_tga(Bytes file) {
    /* A TGA has no signature, but no other type of file has 0 or 1 as its second byte. */
    return file.size > TGA_DESCRIPTOR_AT && file.data[1] <= 1 &&
           (file.data[TGA_DESCRIPTOR_AT] & TGA_FROM_THE_RIGHT);
}

bool guard_header(Bytes file, Error *error) {
    if (file.size == 0) {
        return FAIL(error, ERROR_INPUT, "the file is empty");
    }
    if (starts_with(file, PNG_SIGNATURE) && file.size > PNG_COLOR_TYPE_AT) {
        return guard_png_header(file, error);
    }
    if (starts_with(file, "8BPS") && file.size >= PSD_DEPTH_AT + sizeof(uint32_t)) {
        return guard_psd(file, error);
    }
    return !(starts_with(file, "P5") || starts_with(file, "P6")) || guard_pnm(file, error);
}

bool guard_contents(Bytes file, Error *error) {
    if (!starts_with(file, PNG_SIGNATURE)) {
        return !starts_with(file, "\xFF\xD8") || guard_jpeg(file, error);
    }
    for (size_t at = PNG_FIRST_CHUNK_AT; file.size - at >= PNG_CHUNK_FRAME_BYTES;) {
        const size_t length = load_be32(file.data + at);
        const uint8_t *type = file.data + at + 4;
        if (length > file.size - at - PNG_CHUNK_FRAME_BYTES) {
            break;
        }
        if (libdeflate_crc32(0, type, 4 + length) != load_be32(type + 4 + length)) {
            return FAIL(error, ERROR_INPUT, "the PNG is damaged: a wrong checksum at byte %zu", at);
        }
        if (memcmp(type, "IEND", 4) == 0) {
            return true;
        }
        at += PNG_CHUNK_FRAME_BYTES + length;
    }
    return FAIL(error, ERROR_INPUT, "the file ends early; it may be half saved");
}
