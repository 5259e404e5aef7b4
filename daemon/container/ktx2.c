/* KTX 2.0, as the Khronos specification lays it out: header, level index, format descriptor, keys,
 * then the levels from the smallest up. */
#include "daemon/container/container.h"
#include "daemon/container/dfd.h"
#include "proto/bytes.h"

static const uint8_t IDENTIFIER[12] = {0xAB, 'K',  'T',  'X',  ' ',  '2',
                                       '0',  0xBB, '\r', '\n', 0x1A, '\n'};

typedef struct {
    uint8_t identifier[12];
    uint32_t vk_format;
    uint32_t type_size;
    uint32_t width;
    uint32_t height;
    uint32_t depth;
    uint32_t layers;
    uint32_t faces;
    uint32_t levels;
    uint32_t supercompression;
    uint32_t dfd_at;
    uint32_t dfd_size;
    uint32_t keys_at;
    uint32_t keys_size;
    uint64_t global_data_at;
    uint64_t global_data_size;
} Header;

typedef struct {
    uint64_t at;
    uint64_t size;
    uint64_t uncompressed_size;
} LevelEntry;

_Static_assert(sizeof(Header) == 80 && sizeof(LevelEntry) == 24, "these mirror the file");

/* Appends a pair at `at`, or with no `to` only measures it. Returns where the next one goes. */
static size_t put_key(uint8_t *to, size_t at, const char *key, const char *value) {
    const size_t key_size = strlen(key) + 1;
    const size_t size = key_size + strlen(value) + 1;
    if (to) {
        store_le32(to + at, (uint32_t)size);
        memcpy(to + at + 4, key, key_size);
        memcpy(to + at + 4 + key_size, value, size - key_size);
    }
    return at + 4 + round_up(size, 4);
}

/* Keys must be in order. The writer has no version, so that an upgrade which leaves a texture's
 * texels alone leaves its file alone. */
static size_t put_keys(const Texture *texture, uint8_t *to) {
    const size_t at = put_key(to, 0, "KTXorientation", texture->depth ? "rdi" : "rd");
    return put_key(to, at, "KTXwriter", "kiln");
}

static Header header_of(const Texture *texture) {
    const Format *format = texture->format;
    Header header = {
        .vk_format = format_number(format->vulkan, texture->srgb),
        .type_size = format->kernel ? 1 : format->block_bytes / format->channels,
        .width = texture->width,
        .height = texture->height,
        .depth = texture->depth,
        .layers = texture->layers,
        .faces = texture->faces,
        .levels = texture->levels,
        .dfd_at = (uint32_t)(sizeof(Header) + texture->levels * sizeof(LevelEntry)),
        .dfd_size = (uint32_t)dfd_size(format),
        .keys_size = (uint32_t)put_keys(texture, NULL),
    };
    header.keys_at = header.dfd_at + header.dfd_size;
    memcpy(header.identifier, IDENTIFIER, sizeof IDENTIFIER);
    return header;
}

static bool create(const Texture *texture, const Options *options, TextureFile *file,
                   Error *error) {
    (void)options;
    const Header header = header_of(texture);
    const size_t alignment = GREATER(texture->format->block_bytes, 4);
    LevelEntry entries[MAX_LEVELS];
    size_t end = header.keys_at + header.keys_size;
    for (uint32_t level = texture->levels; level-- > 0;) {
        file->level_at[level] = round_up(end, alignment);
        file->image_stride[level] = texture_image_bytes(texture, level);
        const size_t size = file->image_stride[level] * texture_image_count(texture);
        entries[level] = (LevelEntry){file->level_at[level], size, size};
        end = file->level_at[level] + size;
    }
    if (!texture_file_allocate(file, end, file->level_at[texture->levels - 1], error)) {
        return false;
    }
    uint8_t *to = file->bytes.data;
    memcpy(to, &header, sizeof header);
    memcpy(to + sizeof header, entries, texture->levels * sizeof *entries);
    dfd_write(texture, to + header.dfd_at);
    put_keys(texture, to + header.keys_at);
    for (uint32_t level = 1; level < texture->levels; level++) {
        const size_t level_end = entries[level].at + entries[level].size;
        memset(to + level_end, 0, entries[level - 1].at - level_end);
    }
    return true;
}

static bool recognizes(Bytes file) {
    return file.size >= sizeof IDENTIFIER && memcmp(file.data, IDENTIFIER, sizeof IDENTIFIER) == 0;
}

static bool holds(Bytes file, uint64_t at, uint64_t size, Error *error) {
    return (at <= file.size && size <= file.size - at) ||
           FAIL(error, ERROR_INPUT, "the KTX2 file ends early; it may be half saved");
}

static bool check_levels(Bytes file, const Texture *texture, bool supercompressed, Error *error) {
    if (!holds(file, sizeof(Header), texture->levels * sizeof(LevelEntry), error)) {
        return false;
    }
    for (uint32_t level = 0; level < texture->levels; level++) {
        LevelEntry entry;
        memcpy(&entry, file.data + sizeof(Header) + level * sizeof entry, sizeof entry);
        const size_t expected = texture_image_bytes(texture, level) * texture_image_count(texture);
        if (!holds(file, entry.at, entry.size, error)) {
            return false;
        }
        if ((supercompressed ? entry.uncompressed_size : entry.size) != expected) {
            return FAIL(error, ERROR_INPUT, "level %u should have %zu bytes", level, expected);
        }
    }
    return true;
}

static bool inspect(Bytes file, Texture *texture, Error *error) {
    Header header;
    if (!holds(file, 0, sizeof header, error)) {
        return false;
    }
    memcpy(&header, file.data, sizeof header);
    if (!holds(file, header.dfd_at, header.dfd_size, error)) {
        return false;
    }
    *texture = (Texture){.format = format_from_vulkan(header.vk_format),
                         .srgb = dfd_says_srgb((Bytes){file.data + header.dfd_at, header.dfd_size}),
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
    return texture_check(texture, error) &&
           check_levels(file, texture, header.supercompression != 0, error);
}

const ContainerType KTX2_CONTAINER = {create, recognizes, inspect};
