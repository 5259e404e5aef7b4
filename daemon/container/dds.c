/* DirectDraw Surface: a header, the DX10 header unless it is legacy, then each layer and face with
 * its levels from the largest down. */
#include "daemon/container/container.h"
#include "proto/bytes.h"

typedef struct {
    uint32_t size;
    uint32_t flags;
    char fourcc[4];
    uint32_t bits;
    uint32_t masks[4];
} PixelFormat;

typedef struct {
    char magic[4];
    uint32_t size;
    uint32_t flags;
    uint32_t height;
    uint32_t width;
    uint32_t pitch_or_linear_size;
    uint32_t depth;
    uint32_t levels;
    uint32_t reserved[11];
    PixelFormat pixels;
    uint32_t caps[4];
    uint32_t reserved_last;
    /* The DX10 header. */
    uint32_t dxgi_format;
    uint32_t dimension;
    uint32_t misc_flags;
    uint32_t array_size;
    uint32_t alpha_mode;
} Header;

_Static_assert(sizeof(Header) == 148, "this mirrors the file");

enum {
    LEGACY_BYTES = offsetof(Header, dxgi_format),
    FLAGS_REQUIRED = 0x1007, /* caps, height, width, pixel format */
    FLAG_PITCH = 0x8,
    FLAG_LEVELS = 0x20000,
    FLAG_LINEAR_SIZE = 0x80000,
    FLAG_DEPTH = 0x800000,
    PIXELS_FOURCC = 0x4,
    PIXELS_RGBA = 0x41,
    CAPS_COMPLEX = 0x8,
    CAPS_TEXTURE = 0x1000,
    CAPS_MIPMAP = 0x400000,
    CAPS2_CUBE = 0x200,
    CAPS2_ALL_FACES = 0xFC00,
    CAPS2_VOLUME = 0x200000,
    DIMENSION_2D = 3,
    DIMENSION_3D = 4,
    MISC_CUBE = 0x4,
};

static const char MAGIC[4] = {'D', 'D', 'S', ' '};
static const PixelFormat DX10_PIXELS = {32, PIXELS_FOURCC, {'D', 'X', '1', '0'}, 0, {0}};
static const PixelFormat RGBA8_PIXELS = {
    32, PIXELS_RGBA, {0}, 32, {0xFF, 0xFF00, 0xFF0000, 0xFF000000}};

static bool legacy_pixels(const Format *format, PixelFormat *pixels) {
    *pixels = RGBA8_PIXELS;
    if (format->fourcc) {
        *pixels = DX10_PIXELS;
        memcpy(pixels->fourcc, format->fourcc, sizeof pixels->fourcc);
    }
    return format->fourcc || format == format_named("rgba8");
}

static Header header_of(const Texture *texture) {
    const Format *format = texture->format;
    const bool has_mips = texture->levels > 1;
    const bool is_cube = texture->faces > 1;
    Header header = {
        .size = LEGACY_BYTES - sizeof MAGIC,
        .flags = FLAGS_REQUIRED | (format->kernel ? FLAG_LINEAR_SIZE : FLAG_PITCH) |
                 (has_mips ? FLAG_LEVELS : 0) | (texture->depth ? FLAG_DEPTH : 0),
        .height = texture->height,
        .width = texture->width,
        .pitch_or_linear_size = format->kernel ? (uint32_t)(texture_image_bytes(texture, 0) /
                                                            level_size(texture->depth, 0))
                                               : texture->width * format->block_bytes,
        .depth = texture->depth,
        .levels = texture->levels,
        .pixels = DX10_PIXELS,
        .caps = {CAPS_TEXTURE | (has_mips ? CAPS_MIPMAP : 0) |
                     (has_mips || is_cube || texture->depth ? CAPS_COMPLEX : 0),
                 (is_cube ? CAPS2_CUBE | CAPS2_ALL_FACES : 0) |
                     (texture->depth ? CAPS2_VOLUME : 0)},
        .dxgi_format = format_number(format->dxgi, texture->srgb),
        .dimension = texture->depth ? DIMENSION_3D : DIMENSION_2D,
        .misc_flags = is_cube ? MISC_CUBE : 0,
        .array_size = GREATER(texture->layers, 1),
    };
    memcpy(header.magic, MAGIC, sizeof MAGIC);
    return header;
}

/* Returns the file's size. */
static size_t lay_out(const Texture *texture, size_t header_bytes, TextureFile *file) {
    size_t chain_bytes = 0;
    for (uint32_t level = 0; level < texture->levels; level++) {
        file->level_at[level] = header_bytes + chain_bytes;
        chain_bytes += texture_image_bytes(texture, level);
    }
    for (uint32_t level = 0; level < texture->levels; level++) {
        file->image_stride[level] = chain_bytes;
    }
    return header_bytes + chain_bytes * texture_image_count(texture);
}

static bool create(const Texture *texture, const Options *options, TextureFile *file,
                   Error *error) {
    const bool legacy = options_get(options, OPTION_DDS_HEADER) == DDS_HEADER_LEGACY;
    Header header = header_of(texture);
    if (!header.dxgi_format) {
        return FAIL(error, ERROR_UNSUPPORTED, "DDS cannot hold %s; write KTX2",
                    texture->format->name);
    }
    if (legacy && (texture->layers || !legacy_pixels(texture->format, &header.pixels))) {
        return FAIL(error, ERROR_UNSUPPORTED, "a legacy DDS cannot hold %s; use --dds-header dx10",
                    texture->layers ? "an array" : texture->format->name);
    }
    const size_t header_bytes = legacy ? LEGACY_BYTES : sizeof header;
    if (!texture_file_allocate(file, lay_out(texture, header_bytes, file), header_bytes, error)) {
        return false;
    }
    memcpy(file->bytes.data, &header, header_bytes);
    return true;
}

static bool recognizes(Bytes file) {
    return file.size >= sizeof MAGIC && memcmp(file.data, MAGIC, sizeof MAGIC) == 0;
}

static bool has_fourcc(const PixelFormat *pixels, const PixelFormat *other) {
    return (pixels->flags & other->flags & PIXELS_FOURCC) &&
           memcmp(pixels->fourcc, other->fourcc, sizeof pixels->fourcc) == 0;
}

static const Format *legacy_format(const PixelFormat *pixels) {
    const Format *format = NULL;
    for (size_t i = 0; (format = format_at(i)); i++) {
        PixelFormat known;
        if (legacy_pixels(format, &known) &&
            (has_fourcc(pixels, &known) || memcmp(pixels, &known, sizeof known) == 0)) {
            break;
        }
    }
    return format;
}

static bool inspect(Bytes file, Texture *texture, Error *error) {
    Header header = {0};
    memcpy(&header, file.data, LESSER(file.size, sizeof header));
    const bool dx10 = has_fourcc(&header.pixels, &DX10_PIXELS);
    const size_t header_bytes = dx10 ? sizeof header : LEGACY_BYTES;
    const bool is_cube = dx10 ? header.misc_flags & MISC_CUBE : header.caps[1] & CAPS2_CUBE;
    const bool is_volume = dx10 ? header.dimension == DIMENSION_3D : header.caps[1] & CAPS2_VOLUME;
    *texture = (Texture){
        .format = dx10 ? format_from_dxgi(header.dxgi_format) : legacy_format(&header.pixels),
        .width = header.width,
        .height = header.height,
        .depth = is_volume ? GREATER(header.depth, 1) : 0,
        .layers = dx10 && header.array_size > 1 ? header.array_size : 0,
        .faces = is_cube ? 6 : 1,
        .levels = GREATER(header.levels, 1),
    };
    if (file.size >= header_bytes && !texture->format) {
        return FAIL(error, ERROR_UNSUPPORTED, "kiln does not know this DDS file's format");
    }
    if (file.size >= header_bytes && !texture_check(texture, error)) {
        return false;
    }
    TextureFile layout;
    if (file.size < header_bytes || file.size < lay_out(texture, header_bytes, &layout)) {
        return FAIL(error, ERROR_INPUT, "the DDS file ends early; it may be half saved");
    }
    texture->srgb = dx10 && header.dxgi_format == texture->format->dxgi.srgb;
    return true;
}

const ContainerType DDS_CONTAINER = {create, recognizes, inspect};
