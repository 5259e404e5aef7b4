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

bool guard_header(Bytes file, Error *error) {
    if (file.size == 0) {
        return FAIL(error, ERROR_INPUT, "the file is empty");
    }
    if (starts_with(file, PNG_SIGNATURE) && file.size >= PNG_HEIGHT_AT + sizeof(uint32_t)) {
        return check_image_size(load_be32(file.data + PNG_WIDTH_AT),
                                load_be32(file.data + PNG_HEIGHT_AT), error);
    }
    return !(starts_with(file, "P5") || starts_with(file, "P6")) || guard_pnm(file, error);
}

bool guard_contents(Bytes file, Error *error) {
    if (!starts_with(file, PNG_SIGNATURE)) {
        return true;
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
