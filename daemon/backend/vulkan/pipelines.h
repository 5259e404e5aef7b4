/* A compute pipeline for each kernel, made on first use. All share one layout, which
 * kernels/lanes/entry.glsl declares for the shaders. */
#ifndef KILN_DAEMON_BACKEND_VULKAN_PIPELINES_H
#define KILN_DAEMON_BACKEND_VULKAN_PIPELINES_H

#include "daemon/backend/vulkan/device.h"
#include "kernels/kernel.h"

enum {
    BINDING_TABLE = KERNEL_SOURCES,
    BINDING_TARGET,
    BINDING_CONSTANTS,
    BINDING_COUNT
};

typedef struct {
    int32_t pitch; /* in words */
    int32_t first_row;
    int32_t height;
} PushedRows;

typedef struct {
    PushedRows source[KERNEL_SOURCES];
    PushedRows target;
    int32_t columns;
    int32_t first_row;
    int32_t end_row;
    uint8_t params[KERNEL_PARAM_BYTES];
} PushConstants;

_Static_assert(sizeof(PushConstants) <= 128, "Vulkan guarantees no more than 128 bytes");

typedef struct {
    const Device *device;
    const char *cache_folder;
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    pthread_mutex_t lock; /* guards the rest */
    VkPipelineCache cache;
    VkPipeline by_kernel[KERNEL_COUNT];
} Pipelines;

/* After a failure they must not be closed. */
bool pipelines_open(Pipelines *pipelines, const Device *device, const char *cache_folder,
                    Error *error);
void pipelines_close(Pipelines *pipelines);

bool pipelines_get(Pipelines *pipelines, KernelId kernel, VkPipeline *pipeline, Error *error);

#endif
