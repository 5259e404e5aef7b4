#include "proto/container/dds.h"

#include <string.h>

static const DdsPixels RGBA8_PIXELS = {
    32, PIXELS_RGBA, {0}, 32, {0xFF, 0xFF00, 0xFF0000, 0xFF000000}};

bool dds_legacy_pixels(const Format *format, DdsPixels *pixels) {
    *pixels = RGBA8_PIXELS;
    if (format->fourcc) {
        *pixels = DX10_PIXELS;
        memcpy(pixels->fourcc, format->fourcc, sizeof pixels->fourcc);
    }
    return format->fourcc || format == format_named("rgba8");
}

size_t dds_lay_out(const Texture *texture, size_t header_bytes, TextureFile *file) {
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

static bool has_fourcc(const DdsPixels *pixels, const DdsPixels *other) {
    return (pixels->flags & other->flags & PIXELS_FOURCC) &&
           memcmp(pixels->fourcc, other->fourcc, sizeof pixels->fourcc) == 0;
}

static const Format *legacy_format(const DdsPixels *pixels) {
    const Format *format = NULL;
    for (size_t i = 0; (format = format_at(i)); i++) {
        DdsPixels known;
        if (dds_legacy_pixels(format, &known) &&
            (has_fourcc(pixels, &known) || memcmp(pixels, &known, sizeof known) == 0)) {
            break;
        }
    }
    return format;
}

bool dds_inspect(TextureFile *layout, Texture *texture, Error *error) {
    const Bytes file = layout->bytes;
    DdsFileHeader header = {0};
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
    if (file.size < header_bytes || file.size < dds_lay_out(texture, header_bytes, layout)) {
        return FAIL(error, ERROR_INPUT, "the DDS file ends early; it may be half saved");
    }
    texture->srgb = dx10 && header.dxgi_format == texture->format->dxgi.srgb;
    texture->is_centered = header.tag == CENTER_TAG;
    memcpy(texture->center, header.center, texture->is_centered ? sizeof header.center : 0);
    return true;
}
