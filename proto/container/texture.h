/* What a texture file holds, and where. */
#ifndef KILN_PROTO_CONTAINER_TEXTURE_H
#define KILN_PROTO_CONTAINER_TEXTURE_H

#include "proto/bounds.h"
#include "proto/choices.h"
#include "proto/formats.h"
#include "proto/memory.h"

typedef struct {
    const Format *format;
    bool is_color;
    bool srgb; /* the colour channels' codes follow the sRGB curve */
    uint32_t width;
    uint32_t height;
    uint32_t depth;  /* 0 unless it is a volume */
    uint32_t layers; /* 0 unless it is an array */
    uint32_t faces;  /* 1 or 6 */
    uint32_t levels;
    bool is_centered; /* a summed-area table from whose every term `center` was subtracted */
    float center[4];
} Texture;

/* A whole file, and where its images lie. */
typedef struct {
    Bytes bytes;
    bool is_supercompressed;         /* so its images cannot be used in place */
    size_t level_at[MAX_LEVELS];     /* where a level's first image starts */
    size_t image_stride[MAX_LEVELS]; /* from one layer or face to the next */
} TextureFile;

static inline uint32_t level_size(uint32_t size, uint32_t level) {
    return GREATER(size >> level, 1);
}

/* The length of the chain that ends at 1x1. */
uint32_t texture_full_levels(const Texture *texture);

/* Layers times faces. */
uint32_t texture_image_count(const Texture *texture);

/* The bytes of one layer or face, with all its slices. */
size_t texture_image_bytes(const Texture *texture, uint32_t level);

/* Whether a header that was read describes something possible and within the limits. */
bool texture_check(const Texture *texture, Error *error);

/* Where one slice of a layer or face starts. */
uint8_t *texture_place(const Texture *texture, const TextureFile *file, uint32_t level,
                       uint32_t image, uint32_t slice);

/* CONTAINER_COUNT if the bytes are no KTX2 or DDS file. */
Container texture_container(Bytes bytes);

/* Reads the headers of `file->bytes`, which must be one of those two, and checks its length. */
bool texture_inspect(TextureFile *file, Texture *texture, Error *error);

#endif
