#include "daemon/container/container.h"

#include <string.h>

const ContainerType *container_type(Container container) {
    static const ContainerType *const TYPES[CONTAINER_COUNT] = {
        [CONTAINER_KTX2] = &KTX2_CONTAINER,
        [CONTAINER_DDS] = &DDS_CONTAINER,
        [CONTAINER_PNG] = &PNG_CONTAINER,
    };
    return TYPES[container];
}

bool texture_file_allocate(TextureFile *file, size_t size, size_t header_bytes, Error *error) {
    file->bytes = (Bytes){memory_allocate(size), size};
    if (!file->bytes.data) {
        return FAIL(error, ERROR_MEMORY, "out of memory for a result of %zu bytes", size);
    }
    memset(file->bytes.data, 0, header_bytes);
    return true;
}
