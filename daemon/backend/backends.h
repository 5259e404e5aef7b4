/* The daemon's backends, and which of them a plan runs on. The device is opened only once a job
 * wants it, so a CPU job never waits for Vulkan. */
#ifndef KILN_DAEMON_BACKEND_BACKENDS_H
#define KILN_DAEMON_BACKEND_BACKENDS_H

#include <pthread.h>

#include "daemon/backend/probe.h"
#include "proto/choices.h"

enum {
    PROBED_SHADERS = 64
};

typedef Backend *(*OpenDevice)(const char *cache_folder, Error *error);

typedef struct {
    Backend *cpu;
    OpenDevice open_device;
    const char *cache_folder;
    BackendChoice policy; /* for jobs that say auto; with BACKEND_CPU no device is ever opened */
    bool may_have_gpu;    /* whether auto should look for one */
    bool long_lived;      /* whether later jobs will profit from an open device */
} BackendSettings;

typedef struct {
    BackendSettings settings;
    pthread_mutex_t lock; /* held while opening and probing */
    atomic_bool tried_device;
    Backend *_Atomic device;
    Error open_error;
    _Atomic ProbeResult probes[KERNEL_COUNT];
    char *probed_shaders[PROBED_SHADERS]; /* the latest that agreed; guarded by the lock */
    size_t shader_probes;
} Backends;

/* Whether the machine has a GPU's device file. Far quicker than asking Vulkan. */
bool gpu_device_file_exists(void);

/* Takes over the CPU backend. */
void backends_init(Backends *backends, const BackendSettings *settings);
void backends_close(Backends *backends);

/* With the policy BACKEND_VULKAN, opens the device now and fails if there is none. */
bool backends_start(Backends *backends, Error *error);

/* Whether any plan would go to the CPU. */
bool backends_rule_out_device(const Backends *backends, BackendChoice choice);

/* Whether backends_choose might give anything but the CPU. Never blocks. */
bool backends_consider_device(const Backends *backends, BackendChoice choice, const Plan *plan);

/* May open and probe the device, which is slow. Returns NULL with an error if Vulkan is demanded
 * and there is none. Returns the CPU with an error, to be taken as a warning, if the device was
 * the right choice and cannot be trusted with the plan. */
Backend *backends_choose(Backends *backends, BackendChoice choice, const Plan *plan, Error *error);

/* Whether the open device gives the CPU's bytes for all of a plan's kernels. It may have to probe.
 */
bool backends_trust(Backends *backends, const Plan *plan, Error *error);

#endif
