/* Decoding a PNG in memory to RGBA or grey, with kiln and with stb_image. */
#include <stdlib.h>
#include <string.h>

#define STBI_ONLY_PNG
#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#pragma GCC diagnostic ignored "-Wunused-function"
#ifdef __clang_analyzer__
#undef STB_IMAGE_IMPLEMENTATION /* its own code is not under test */
#endif
#include <stb_image.h>

#include "daemon/image/image.h"
#include "tests/benchmarks/module.h"

EXPORTED bool decode_with_kiln(const Bytes *file);
EXPORTED bool decode_with_stb(const Bytes *file);

/* Decoding overwrites the file, so the time includes a copy. */
bool decode_with_kiln(const Bytes *file) {
    const Bytes copy = {malloc(file->size), file->size};
    Image image = {0};
    Error error;
    const bool done = copy.data && memcpy(copy.data, file->data, file->size) &&
                      image_decode(copy, &image, &error);
    image_release(&image);
    free(copy.data);
    return done;
}

bool decode_with_stb(const Bytes *file) {
    int width = 0;
    int height = 0;
    int channels = 0;
    const int size = (int)file->size;
    stbi_info_from_memory(file->data, size, &width, &height, &channels);
    uint8_t *pixels =
        stbi_load_from_memory(file->data, size, &width, &height, &channels, channels == 1 ? 1 : 4);
    const bool done = pixels != NULL;
    stbi_image_free(pixels);
    return done;
}
