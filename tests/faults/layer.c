/* A Vulkan layer that fails on demand. The file KILN_TEST_FAULTS has a line "FUNCTION RESULT
 * CALLS": that function then works so many times more, and gives that result from there on. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vk_layer.h>

#define EXPORTED __attribute__((visibility("default")))

EXPORTED PFN_vkVoidFunction find_for_instance(VkInstance instance, const char *name);
EXPORTED PFN_vkVoidFunction find_for_device(VkDevice device, const char *name);

/* One of each is enough, since every device here is lavapipe. */
static _Atomic PFN_vkGetInstanceProcAddr next_for_instance;
static _Atomic PFN_vkGetDeviceProcAddr next_for_device;

static VkResult injected(const char *function) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static char last_line[128];
    static long calls;
    char line[sizeof last_line] = "";
    const char *path = getenv("KILN_TEST_FAULTS");
    FILE *file = path ? fopen(path, "re") : NULL;
    if (file) {
        (void)!fgets(line, sizeof line, file);
        fclose(file);
    }
    pthread_mutex_lock(&lock);
    calls = strcmp(line, last_line) == 0 ? calls : 0;
    memcpy(last_line, line, sizeof line);
    char *rest = line + strcspn(line, " ");
    const long result = strtol(rest, &rest, 10);
    const int fails =
        strncmp(line, function, strlen(function)) == 0 && calls++ >= strtol(rest, NULL, 10);
    pthread_mutex_unlock(&lock);
    return fails ? (VkResult)result : VK_SUCCESS;
}

static VkResult allocate_memory(VkDevice device, const VkMemoryAllocateInfo *info,
                                const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    const VkResult fault = injected("vkAllocateMemory");
    return fault ? fault
                 : ((PFN_vkAllocateMemory)next_for_device(device, "vkAllocateMemory"))(
                       device, info, allocator, memory);
}

static _Atomic PFN_vkQueueSubmit next_submit;

static VkResult submit(VkQueue queue, uint32_t count, const VkSubmitInfo *submissions,
                       VkFence fence) {
    const VkResult fault = injected("vkQueueSubmit");
    return fault ? fault : next_submit(queue, count, submissions, fence);
}

static VkResult wait_for_fences(VkDevice device, uint32_t count, const VkFence *fences,
                                VkBool32 all, uint64_t timeout) {
    const VkResult fault = injected("vkWaitForFences");
    return fault ? fault
                 : ((PFN_vkWaitForFences)next_for_device(device, "vkWaitForFences"))(
                       device, count, fences, all, timeout);
}

static VkResult create_instance(const VkInstanceCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkInstance *instance) {
    VkLayerInstanceCreateInfo *chain = (VkLayerInstanceCreateInfo *)info->pNext;
    while (chain->sType != VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO ||
           chain->function != VK_LAYER_LINK_INFO) {
        chain = (VkLayerInstanceCreateInfo *)chain->pNext;
    }
    next_for_instance = chain->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    chain->u.pLayerInfo = chain->u.pLayerInfo->pNext;
    return ((PFN_vkCreateInstance)next_for_instance(NULL, "vkCreateInstance"))(info, allocator,
                                                                               instance);
}

static VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkDevice *device) {
    VkLayerDeviceCreateInfo *chain = (VkLayerDeviceCreateInfo *)info->pNext;
    while (chain->sType != VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO ||
           chain->function != VK_LAYER_LINK_INFO) {
        chain = (VkLayerDeviceCreateInfo *)chain->pNext;
    }
    const VkLayerDeviceLink *link = chain->u.pLayerInfo;
    next_for_device = link->pfnNextGetDeviceProcAddr;
    chain->u.pLayerInfo = link->pNext;
    VkResult result = injected("vkCreateDevice");
    result = result ? result
                    : ((PFN_vkCreateDevice)link->pfnNextGetInstanceProcAddr(
                          NULL, "vkCreateDevice"))(physical, info, allocator, device);
    if (result == VK_SUCCESS) {
        next_submit = (PFN_vkQueueSubmit)next_for_device(*device, "vkQueueSubmit");
    }
    return result;
}

static PFN_vkVoidFunction find_own(const char *name) {
    static const struct {
        const char *name;
        PFN_vkVoidFunction function;
    } OWN[] = {{"vkGetInstanceProcAddr", (PFN_vkVoidFunction)find_for_instance},
               {"vkGetDeviceProcAddr", (PFN_vkVoidFunction)find_for_device},
               {"vkCreateInstance", (PFN_vkVoidFunction)create_instance},
               {"vkCreateDevice", (PFN_vkVoidFunction)create_device},
               {"vkAllocateMemory", (PFN_vkVoidFunction)allocate_memory},
               {"vkQueueSubmit", (PFN_vkVoidFunction)submit},
               {"vkWaitForFences", (PFN_vkVoidFunction)wait_for_fences}};
    for (size_t i = 0; i < sizeof OWN / sizeof *OWN; i++) {
        if (strcmp(OWN[i].name, name) == 0) {
            return OWN[i].function;
        }
    }
    return NULL;
}

PFN_vkVoidFunction find_for_instance(VkInstance instance, const char *name) {
    return find_own(name) || !next_for_instance ? find_own(name)
                                                : next_for_instance(instance, name);
}

PFN_vkVoidFunction find_for_device(VkDevice device, const char *name) {
    return find_own(name) ? find_own(name) : next_for_device(device, name);
}
