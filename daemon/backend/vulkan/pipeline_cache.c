#include "daemon/backend/vulkan/pipeline_cache.h"

#include <libdeflate.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "daemon/log.h"
#include "proto/bytes.h"
#include "proto/files.h"

/* The file is a CRC-32 and then the driver's data. Drivers check that the data is theirs, but some
 * crash if it is damaged. */
enum {
    CHECKSUM_BYTES = 4
};

static bool cache_path(const Device *device, const char *folder, char path[PATH_MAX]) {
    const VkPhysicalDeviceProperties *about = &device->properties;
    return folder &&
           snprintf(path, PATH_MAX, "%s/pipelines-%x-%x-%08x.bin", folder, about->vendorID,
                    about->deviceID,
                    libdeflate_crc32(0, about->pipelineCacheUUID, VK_UUID_SIZE)) < PATH_MAX;
}

static uint32_t checksum(Bytes file) {
    return libdeflate_crc32(0, file.data + CHECKSUM_BYTES, file.size - CHECKSUM_BYTES);
}

static void make_folders_above(char *path) {
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU); /* the write that follows reports any failure */
        *slash = '/';
    }
}

VkPipelineCache pipeline_cache_load(const Device *device, const char *folder) {
    VkPipelineCacheCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO};
    char path[PATH_MAX];
    Bytes file = {0};
    Error error;
    if (cache_path(device, folder, path) && file_read(path, &file, &error) &&
        file.size > CHECKSUM_BYTES && load_le32(file.data) == checksum(file)) {
        info.pInitialData = file.data + CHECKSUM_BYTES;
        info.initialDataSize = file.size - CHECKSUM_BYTES;
    }
    VkPipelineCache cache = VK_NULL_HANDLE;
    const bool made = vkCreatePipelineCache(device->handle, &info, NULL, &cache) == VK_SUCCESS;
    free(file.data);
    return made ? cache : VK_NULL_HANDLE;
}

void pipeline_cache_save(const Device *device, VkPipelineCache cache, const char *folder) {
    char path[PATH_MAX];
    size_t size = 0;
    if (!cache || !cache_path(device, folder, path) ||
        vkGetPipelineCacheData(device->handle, cache, &size, NULL) != VK_SUCCESS) {
        return;
    }
    uint8_t *data = malloc(CHECKSUM_BYTES + size);
    if (data &&
        vkGetPipelineCacheData(device->handle, cache, &size, data + CHECKSUM_BYTES) == VK_SUCCESS) {
        const Bytes file = {data, CHECKSUM_BYTES + size};
        store_le32(data, checksum(file));
        make_folders_above(path);
        Error error;
        if (!file_replace(path, file, &error)) {
            log_note("%s", error.message);
        }
    }
    free(data);
}
