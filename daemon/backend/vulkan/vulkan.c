#include "daemon/backend/vulkan/vulkan.h"

#include <float.h>
#include <stdlib.h>

#include "daemon/backend/vulkan/dispatch.h"

enum {
    LARGEST_BAND_BYTES = 256 << 20,
    /* All slots together take under a quarter of the device's memory. */
    HEAP_PARTS = 16,
};

/* A byte that crosses the bus, in the units of plan_cost as a GPU gets through them. */
static const double BYTE_COST = 8;

/* Guesses until the pace is measured. */
static const float HARDWARE_PACE = 0.05F;
static const float SOFTWARE_PACE = 4;

typedef struct {
    Backend backend;
    Device device;
    Pipelines pipelines;
    Slot slots[VULKAN_SLOTS];
    pthread_mutex_t lock; /* guards `taken` */
    pthread_cond_t slot_freed;
    bool taken[VULKAN_SLOTS];
} Vulkan;

/* The lowest free slot, so that a lightly used daemon fills only one with buffers. */
static Slot *take_slot(Vulkan *vulkan) {
    pthread_mutex_lock(&vulkan->lock);
    size_t index = 0;
    while (vulkan->taken[index]) {
        index = (index + 1) % VULKAN_SLOTS;
        if (index == 0) {
            pthread_cond_wait(&vulkan->slot_freed, &vulkan->lock);
        }
    }
    vulkan->taken[index] = true;
    pthread_mutex_unlock(&vulkan->lock);
    return &vulkan->slots[index];
}

static void return_slot(Vulkan *vulkan, const Slot *slot) {
    pthread_mutex_lock(&vulkan->lock);
    vulkan->taken[slot - vulkan->slots] = false;
    pthread_cond_signal(&vulkan->slot_freed);
    pthread_mutex_unlock(&vulkan->lock);
}

static bool submit_band(Dispatcher *dispatcher) {
    Error *error = &dispatcher->run->error;
    if (placement_upload(dispatcher->placement, dispatcher->slot, error) &&
        dispatcher_submit(dispatcher) &&
        placement_download(dispatcher->placement, dispatcher->slot, error)) {
        dispatcher_collect(dispatcher);
        return true;
    }
    if (error->code != ERROR_CANCELLED) {
        dispatcher->backend->broken = true; /* the slot may have work pending that will never end */
    }
    return false;
}

static bool run_in_slot(Vulkan *vulkan, Slot *slot, BandRun *run) {
    if (vulkan->backend.broken) {
        return FAIL(&run->error, ERROR_DEVICE, "the device has failed");
    }
    Placement placement;
    Dispatcher dispatcher = {.backend = &vulkan->backend,
                             .pipelines = &vulkan->pipelines,
                             .slot = slot,
                             .placement = &placement,
                             .run = run};
    const bool done = placement_prepare(&placement, slot, run->band, &run->error) &&
                      dispatcher_prepare(&dispatcher) && submit_band(&dispatcher);
    dispatcher_release(&dispatcher);
    return done;
}

static bool run_band(Backend *backend, BandRun *run) {
    Vulkan *vulkan = (Vulkan *)backend;
    Slot *slot = take_slot(vulkan);
    const bool done = run_in_slot(vulkan, slot, run);
    return_slot(vulkan, slot);
    return done;
}

static void close_vulkan(Backend *backend) {
    Vulkan *vulkan = (Vulkan *)backend;
    /* Waiting for a broken device might never end, so its objects are left to the process's exit.
     */
    if (!backend->broken) {
        for (size_t i = 0; i < VULKAN_SLOTS && vulkan->pipelines.device; i++) {
            slot_close(&vulkan->slots[i]);
        }
        if (vulkan->pipelines.device) {
            pipelines_close(&vulkan->pipelines);
        }
        device_close(&vulkan->device);
    }
    pthread_cond_destroy(&vulkan->slot_freed);
    pthread_mutex_destroy(&vulkan->lock);
    free(vulkan);
}

static void describe(Vulkan *vulkan) {
    const Device *device = &vulkan->device;
    Backend *backend = &vulkan->backend;
    size_t band_bytes = LESSER(buffer_work_heap_bytes(device) / HEAP_PARTS, LARGEST_BAND_BYTES);
    band_bytes = LESSER(band_bytes, device->properties.limits.maxStorageBufferRange);
    band_bytes = LESSER(band_bytes, device->largest_allocation / 2);
    backend->device = device->properties.deviceName;
    backend->limits = (BandLimits){band_bytes, DBL_MAX, 1, BYTE_COST, true, 0};
    backend->is_software = device->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    backend->pace = backend->is_software ? SOFTWARE_PACE : HARDWARE_PACE;
}

Backend *vulkan_open(const char *cache_folder, Error *error) {
    Vulkan *vulkan = malloc(sizeof *vulkan);
    if (!vulkan) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    *vulkan = (Vulkan){.backend = {.kind = "vulkan", .run_band = run_band, .close = close_vulkan},
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .slot_freed = PTHREAD_COND_INITIALIZER};
    bool opened = device_open(&vulkan->device, error) &&
                  pipelines_open(&vulkan->pipelines, &vulkan->device, cache_folder, error);
    for (size_t i = 0; opened && i < VULKAN_SLOTS; i++) {
        opened = slot_open(&vulkan->slots[i], &vulkan->device, error);
    }
    if (!opened) {
        /* The handle that could not be made is undefined, so with a device none is destroyed. */
        vulkan->backend.broken = vulkan->pipelines.device != NULL;
        close_vulkan(&vulkan->backend);
        return NULL;
    }
    describe(vulkan);
    return &vulkan->backend;
}
