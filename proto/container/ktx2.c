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
        if ((layout->supercompression ? entry.uncompressed_size : entry.size) != expected) {
            return FAIL(error, ERROR_INPUT, "level %u should have %zu bytes", level, expected);
        }
        layout->level_at[level] = entry.at;
        layout->packed_bytes[level] = entry.size;
        layout->image_stride[level] = texture_image_bytes(texture, level);
    }
    return true;
}

/* Without its closing NUL. It has no data if the key is missing. */
static Bytes value_of(Bytes keys, const char *key) {
    const size_t key_size = strlen(key) + 1;
    for (size_t at = 0, size; at + 4 <= keys.size; at += 4 + round_up(size, 4)) {
        size = load_le32(keys.data + at);
        uint8_t *pair = keys.data + at + 4;
        if (size <= keys.size - at - 4 && size > key_size && memcmp(pair, key, key_size) == 0) {
            return (Bytes){pair + key_size,
                           strnlen((const char *)pair + key_size, size - key_size)};
        }
    }
    return (Bytes){0};
}

static bool read_numbers(Bytes keys, const char *key, bool *present, float numbers[4],
                         Error *error) {
    const Bytes text = value_of(keys, key);
    if (!text.data) {
        return !*present || FAIL(error, ERROR_INPUT, "its %s is missing", key);
    }
    json_t *values = json_loadb((const char *)text.data, text.size, 0, NULL);
    *present = json_array_size(values) == 4;
    for (size_t i = 0; i < 4; i++) {
        numbers[i] = (float)json_number_value(json_array_get(values, i));
    }
    json_decref(values);
    return *present || FAIL(error, ERROR_INPUT, "its %s is damaged", key);
}

static void read_text(Bytes keys, const char *key, char *text, size_t size) {
    const Bytes value = value_of(keys, key);
    if (value.data) {
        memcpy(text, value.data, LESSER(value.size, size - 1));
    }
}

static bool read_layout(Bytes keys, const TextureFile *file, Texture *texture, Error *error) {
    char name[8] = "";
    read_text(keys, KTX2_LAYOUT_KEY, name, sizeof name);
    const bool is_bc3 = texture->format->coding == CODING_BC3;
    if (is_bc3 && strcmp(name, "ycocg") == 0) {
        texture->layout = LAYOUT_YCOCG;
        texture->srgb = texture->is_color;
        return true;
    }
    if (is_bc3 && strcmp(file->swizzle, NORMAL_LAYOUT_SWIZZLE) == 0) {
        texture->layout = LAYOUT_NORMAL;
    }
    return !name[0] || FAIL(error, ERROR_UNSUPPORTED, "kiln does not know its %s", KTX2_LAYOUT_KEY);
}

static bool read_keys(Bytes keys, TextureFile *layout, Texture *texture, Error *error) {
    read_text(keys, KTX2_ORIENTATION_KEY, layout->orientation, sizeof layout->orientation);
    read_text(keys, KTX2_SWIZZLE_KEY, layout->swizzle, sizeof layout->swizzle);
    texture->is_bottom_up = layout->orientation[1] == 'u';
    return read_layout(keys, layout, texture, error) &&
           read_numbers(keys, KTX2_CENTER_KEY, &texture->is_centered, texture->center, error) &&
           read_numbers(keys, KTX2_SCALE_KEY, &texture->is_stretched, texture->scale, error) &&
           read_numbers(keys, KTX2_BIAS_KEY, &texture->is_stretched, texture->bias, error);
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
    const uint8_t *dfd = header.dfd_size > DFD_FLAGS_AT ? file.data + header.dfd_at : NULL;
    *texture = (Texture){.format = format_from_vulkan(header.vk_format),
                         .width = header.width,
                         .height = GREATER(header.height, 1),
                         .depth = header.depth,
                         .layers = header.layers,
                         .faces = header.faces,
                         .levels = GREATER(header.levels, 1),
                         .is_color = !dfd || dfd[DFD_PRIMARIES_AT] != 0,
                         .is_premultiplied = dfd && (dfd[DFD_FLAGS_AT] & DFD_FLAG_PREMULTIPLIED)};
    if (!texture_check(texture, error)) {
        return false;
    }
    if (!texture->format) {
        return header.vk_format ? FAIL(error, ERROR_UNSUPPORTED,
                                       "kiln does not know Vulkan format %u", header.vk_format)
                                : FAIL(error, ERROR_UNSUPPORTED,
                                       "kiln does not read Basis Universal; transcode it first");
    }
    texture->srgb = header.vk_format == texture->format->vulkan.srgb ||
                    (dfd && dfd[DFD_TRANSFER_AT] == DFD_TRANSFER_SRGB);
    layout->supercompression = header.supercompression;
    layout->names_transfer = true;
    return read_levels(layout, texture, error) &&
           read_keys((Bytes){file.data + header.keys_at, header.keys_size}, layout, texture, error);
}
