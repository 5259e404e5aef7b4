/* Image files, through stb_image. */
#include <limits.h>
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/image/guards.h"
#include "daemon/image/image.h"
#include "proto/bounds.h"

/* stb_image makes up zeros past a file's end. Reading through callbacks shows when it does. */
typedef struct {
    Bytes file;
    size_t at;
    const char *lookahead; /* stb_image's own buffer, which it fills without needing all of it */
    bool overran;
    bool is_radiance;
} Stream;

static int read_stream(void *user, char *to, int size) {
    Stream *stream = user;
    const size_t count = LESSER((size_t)size, stream->file.size - stream->at);
    if (!stream->lookahead) {
        stream->lookahead = to;
    }
    memcpy(to, stream->file.data + stream->at, count);
    stream->at += count;
    stream->overran |= count < (to == stream->lookahead ? 1 : (size_t)size);
    if (count == 0 && size > 0 && stream->is_radiance) {
        to[0] = 1; /* zeros end every other reader's loops, but keep this one going */
        return 1;
    }
    return (int)count;
}

static void skip_stream(void *user, int count) {
    Stream *stream = user;
    stream->at += LESSER((size_t)count, stream->file.size - stream->at);
}

static int at_stream_end(void *user) {
    const Stream *stream = user;
    return stream->at == stream->file.size;
}

bool image_inspect(Bytes file, PixelShape *shape, Error *error) {
    if (!guard_header(file, error)) {
        return false;
    }
    const int size = (int)LESSER(file.size, INT_MAX);
    int width = 0;
    int height = 0;
    int channels = 0;
    if (!stbi_info_from_memory(file.data, size, &width, &height, &channels)) {
        return FAIL(error, ERROR_INPUT,
                    "not an image that kiln reads (PNG, JPEG, TGA, BMP, PSD, GIF, PNM, Radiance), "
                    "or its header is damaged");
    }
    const PixelType type = stbi_is_hdr_from_memory(file.data, size)      ? PIXEL_F32
                           : stbi_is_16_bit_from_memory(file.data, size) ? PIXEL_U16
                                                                         : PIXEL_U8;
    /* A BMP stored from the top has a negative height. */
    *shape = (PixelShape){(uint32_t)width, (uint32_t)llabs(height), (uint32_t)channels, type};
    return check_image_size(shape->width, shape->height, error);
}

static void *load(Stream *stream, PixelShape *shape) {
    static const stbi_io_callbacks CALLBACKS = {read_stream, skip_stream, at_stream_end};
    /* Grey files keep their own channels, as the header does not say if one has transparency. */
    const int wanted = shape->channels >= 3 ? 4 : 0;
    int width = 0;
    int height = 0;
    int channels = 0;
    void *pixels = NULL;
    if (shape->type == PIXEL_F32) {
        pixels = stbi_loadf_from_callbacks(&CALLBACKS, stream, &width, &height, &channels, wanted);
    } else if (shape->type == PIXEL_U16) {
        pixels =
            stbi_load_16_from_callbacks(&CALLBACKS, stream, &width, &height, &channels, wanted);
    } else {
        pixels = stbi_load_from_callbacks(&CALLBACKS, stream, &width, &height, &channels, wanted);
    }
    *shape = (PixelShape){(uint32_t)width, (uint32_t)height, (uint32_t)(wanted ? wanted : channels),
                          shape->type};
    return pixels;
}

/* For 8-bit samples. */
static void mirror(PixelShape shape, uint8_t *pixels) {
    for (uint32_t y = 0; y < shape.height; y++, pixels += pixels_row_bytes(shape)) {
        uint8_t *right = pixels + pixels_row_bytes(shape) - shape.channels;
        for (uint8_t *left = pixels; left < right;
             left += shape.channels, right -= shape.channels) {
            uint8_t spare[4];
            memcpy(spare, left, shape.channels);
            memcpy(left, right, shape.channels);
            memcpy(right, spare, shape.channels);
        }
    }
}

bool image_decode(Bytes file, Image *image, Error *error) {
    PixelShape shape;
    if (!image_inspect(file, &shape, error) || !guard_contents(file, error)) {
        return false;
    }
    Stream stream = {.file = file, .is_radiance = shape.type == PIXEL_F32};
    void *pixels = load(&stream, &shape);
    if (stream.overran) {
        free(pixels);
        return FAIL(error, ERROR_INPUT, "the file ends early; it may be half saved");
    }
    if (!pixels) {
        const char *reason = stbi_failure_reason();
        return reason && strcmp(reason, "outofmem") == 0
                   ? FAIL(error, ERROR_MEMORY, "too large to decode, or out of memory")
                   : FAIL(error, ERROR_INPUT, "cannot decode: %s", reason ? reason : "damaged");
    }
    if (is_right_to_left_tga(file)) {
        mirror(shape, pixels);
    }
    return image_from_pixels(shape, pixels, true, image, error);
}
