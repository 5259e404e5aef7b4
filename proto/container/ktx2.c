#include "proto/container/ktx2.h"

#include "proto/bytes.h"
#include "proto/json.h"

static bool holds(Bytes file, uint64_t at, uint64_t size, Error *error) {
    return (at <= file.size && size <= file.size - at) ||
           FAIL(error, ERROR_INPUT, "the KTX2 file ends early; it may be half saved");
}

static bool read_levels(TextureFile *layout, const Texture *texture, Error *error) {
    const Bytes file = layout->bytes;
    if (!holds(file, sizeof(Ktx2Header), texture->levels * sizeof(Ktx2Level), error)) {
        return false;
    }
    for (uint32_t level = 0; level < texture->levels; level++) {
        Ktx2Level entry;
        memcpy(&entry, file.data + sizeof(Ktx2Header) + level * sizeof entry, sizeof entry);
        const size_t expected = texture_image_bytes(texture, level) * texture_image_count(texture);
        if (!holds(file, entry.at, entry.size, error)) {
            return false;
        }
        if ((layout->is_supercompressed ? entry.uncompressed_size : entry.size) != expected) {
            return FAIL(error, ERROR_INPUT, "level %u should have %zu bytes", level, expected);
        }
        layout->level_at[level] = entry.at;
        layout->image_stride[level] = texture_image_bytes(texture, level);
    }
    return true;
}

static bool read_center(Bytes keys, Texture *texture, Error *error) {
    static const char KEY[] = KTX2_CENTER_KEY;
    for (size_t at = 0, size; at + 4 <= keys.size; at += 4 + round_up(size, 4)) {
        size = load_le32(keys.data + at);
        const char *pair = (const char *)keys.data + at + 4;
        if (size > keys.size - at - 4 || size <= sizeof KEY || memcmp(pair, KEY, sizeof KEY) != 0) {
            continue;
        }
        json_t *values = json_loadb(pair + sizeof KEY, size - sizeof KEY - 1, 0, NULL);
        texture->is_centered = json_array_size(values) == COUNT_OF(texture->center);
        for (size_t i = 0; i < COUNT_OF(texture->center); i++) {
            texture->center[i] = (float)json_number_value(json_array_get(values, i));
        }
        json_decref(values);
        return texture->is_centered || FAIL(error, ERROR_INPUT, "its %s is damaged", KEY);
    }
    return true;
}

bool ktx2_inspect(TextureFile *layout, Texture *texture, Error *error) {
    const Bytes file = layout->bytes;
    Ktx2Header header;
    if (!holds(file, 0, sizeof header, error)) {
        return false;
    }
    memcpy(&header, file.data, sizeof header);
    if (!holds(file, header.dfd_at, header.dfd_size, error) ||
        !holds(file, header.keys_at, header.keys_size, error)) {
        return false;
    }
    *texture =
        (Texture){.format = format_from_vulkan(header.vk_format),
                  .srgb = header.dfd_size > DFD_TRANSFER_AT &&
                          file.data[(size_t)header.dfd_at + DFD_TRANSFER_AT] == DFD_TRANSFER_SRGB,
                  .width = header.width,
                  .height = GREATER(header.height, 1),
                  .depth = header.depth,
                  .layers = header.layers,
                  .faces = header.faces,
                  .levels = GREATER(header.levels, 1)};
    if (!texture->format) {
        return FAIL(error, ERROR_UNSUPPORTED, "kiln does not know Vulkan format %u",
                    header.vk_format);
    }
    layout->is_supercompressed = header.supercompression != 0;
    return texture_check(texture, error) && read_levels(layout, texture, error) &&
           read_center((Bytes){file.data + header.keys_at, header.keys_size}, texture, error);
}
