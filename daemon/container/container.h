/* Making a texture's file, for kernels to fill in place. */
#ifndef KILN_DAEMON_CONTAINER_CONTAINER_H
#define KILN_DAEMON_CONTAINER_CONTAINER_H

#include "proto/container/texture.h"
#include "proto/options.h"

typedef struct {
    /* A texture that the container cannot hold is refused by name. */
    bool (*create)(const Texture *texture, const Options *options, TextureFile *file, Error *error);
    /* Once the images are in place, makes the file of them. NULL if it is that already. */
    bool (*finish)(const Texture *texture, TextureFile *file, Error *error);
} ContainerType;

extern const ContainerType KTX2_CONTAINER;
extern const ContainerType DDS_CONTAINER;
extern const ContainerType PNG_CONTAINER;

const ContainerType *container_type(Container container);

/* For `create`: allocates the file, with zeros up to `header_bytes`. */
bool texture_file_allocate(TextureFile *file, size_t size, size_t header_bytes, Error *error);

#endif
