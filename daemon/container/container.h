/* Texture files: making one for kernels to fill, and reading one's header. */
#ifndef KILN_DAEMON_CONTAINER_CONTAINER_H
#define KILN_DAEMON_CONTAINER_CONTAINER_H

#include "daemon/container/texture.h"
#include "proto/options.h"

typedef struct {
    /* A texture that the container cannot hold is refused by name. */
    bool (*create)(const Texture *texture, const Options *options, TextureFile *file, Error *error);
    bool (*recognizes)(Bytes file);
    /* Also checks that the file is as long as its header says. */
    bool (*inspect)(Bytes file, Texture *texture, Error *error);
} ContainerType;

extern const ContainerType KTX2_CONTAINER;
extern const ContainerType DDS_CONTAINER;

static inline const ContainerType *container_type(Container container) {
    static const ContainerType *const TYPES[CONTAINER_COUNT] = {
        [CONTAINER_KTX2] = &KTX2_CONTAINER,
        [CONTAINER_DDS] = &DDS_CONTAINER,
    };
    return TYPES[container];
}

#endif
