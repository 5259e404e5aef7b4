#include "daemon/container/texture.h"

#include <string.h>

uint32_t texture_full_levels(const Texture *texture) {
    uint32_t levels = 1;
    while ((texture->width | texture->height | texture->depth) >> levels) {
        levels++;
    }
    return levels;
}

uint32_t texture_image_count(const Texture *texture) {
    return GREATER(texture->layers, 1) * texture->faces;
}

size_t texture_image_bytes(const Texture *texture, uint32_t level) {
    const Format *format = texture->format;
    return (size_t)divide_up(level_size(texture->width, level), format->block_width) *
           divide_up(level_size(texture->height, level), format->block_height) *
           level_size(texture->depth, level) * format->block_bytes;
}

bool texture_check(const Texture *texture, Error *error) {
    const Extent extent = {texture->width, texture->height, texture->depth, texture->layers,
                           texture->faces};
    if (texture->faces != 1 && texture->faces != 6) {
        return FAIL(error, ERROR_INPUT, "a texture cannot have %u faces", texture->faces);
    }
    return check_extent(extent, error) &&
           (texture->levels <= texture_full_levels(texture) ||
            FAIL(error, ERROR_INPUT, "a texture of that size cannot have %u levels",
                 texture->levels));
}

bool texture_file_allocate(TextureFile *file, size_t size, size_t header_bytes, Error *error) {
    file->bytes = (Bytes){memory_allocate(size), size};
    if (!file->bytes.data) {
        return FAIL(error, ERROR_MEMORY, "out of memory for a result of %zu bytes", size);
    }
    memset(file->bytes.data, 0, header_bytes);
    return true;
}
