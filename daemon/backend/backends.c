#include "daemon/backend/backends.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/log.h"

/* What `auto` expects a device to cost besides its kernels, in nanoseconds. */
static const double OPENING_NS = 400e6; /* instance, device, pipelines and probes */
static const double ROUND_TRIP_NS = 0.5e6;
static const double TRANSFER_NS_PER_BYTE = 0.25; /* a copy to or from staging, and the bus */

static const float FORGIVENESS = 0.98F;

bool gpu_device_file_exists(void) {
    glob_t found;
    const bool exists =
        glob("/dev/{dri/renderD*,nvidiactl,dxg,mali*,kgsl-3d*}", GLOB_BRACE, NULL, &found) == 0;
    globfree(&found);
    return exists;
}

void backends_init(Backends *backends, const BackendSettings *settings) {
    *backends = (Backends){.settings = *settings, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (settings->policy == BACKEND_CPU) {
        backends->tried_device = true;
        error_set(&backends->open_error, ERROR_DEVICE, "the daemon runs with --backend cpu");
    }
}

void backends_close(Backends *backends) {
    Backend *device = backends->device;
    if (device) {
        device->close(device);
    }
    for (size_t i = 0; i < PROBED_SHADERS; i++) {
        free(backends->probed_shaders[i]);
    }
    backends->settings.cpu->close(backends->settings.cpu);
    pthread_mutex_destroy(&backends->lock);
}

static BackendChoice resolve(const Backends *backends, BackendChoice choice) {
    return choice == BACKEND_AUTO ? backends->settings.policy : choice;
}

bool backends_rule_out_device(const Backends *backends, BackendChoice choice) {
    choice = resolve(backends, choice);
    const bool tried = backends->tried_device;
    const Backend *device = backends->device;
    const bool has_gpu = backends->settings.may_have_gpu &&
                         (!tried || (device && !device->is_software && !device->broken));
    return choice == BACKEND_CPU || (choice == BACKEND_AUTO && !has_gpu);
}

static double transfer_ns(const Plan *plan) {
    double ns = ROUND_TRIP_NS;
    for (SurfaceId id = 1; id <= plan->surface_count; id++) {
        const Surface *surface = &plan->surfaces[id];
        if (surface->data) {
            ns += TRANSFER_NS_PER_BYTE * (double)surface->row_bytes * surface->rows;
        }
    }
    return ns;
}

static bool device_is_faster(const Backends *backends, const Plan *plan) {
    Backend *device = backends->device;
    const double cost = plan_cost(plan, 0, plan->pass_count);
    const double to_beat_ns = cost / backends->settings.cpu->limits.threads - transfer_ns(plan);
    if (to_beat_ns <= 0 || backends_rule_out_device(backends, BACKEND_AUTO)) {
        return false;
    }
    if (!device) {
        return backends->settings.long_lived || to_beat_ns > OPENING_NS;
    }
    const bool is_faster = cost * (double)device->pace < to_beat_ns;
    if (!is_faster) {
        /* Only work on the device measures it, so one slow spell must not rule it out for good. */
        device->pace = device->pace * FORGIVENESS;
    }
    return is_faster;
}

bool backends_consider_device(const Backends *backends, BackendChoice choice, const Plan *plan) {
    choice = resolve(backends, choice);
    return choice == BACKEND_VULKAN || (choice == BACKEND_AUTO && device_is_faster(backends, plan));
}

static Backend *open_once(Backends *backends) {
    pthread_mutex_lock(&backends->lock);
    if (!backends->tried_device) {
        Backend *device =
            backends->settings.open_device(backends->settings.cache_folder, &backends->open_error);
        log_note("Vulkan: %s", device ? device->device : backends->open_error.message);
        backends->device = device;
        backends->tried_device = true;
    }
    pthread_mutex_unlock(&backends->lock);
    return backends->device;
}

static bool fail_without_device(const Backends *backends, Error *error) {
    return FAIL(error, ERROR_DEVICE, "no Vulkan device: %s; --backend cpu gives the same bytes",
                backends->open_error.message);
}

bool backends_start(Backends *backends, Error *error) {
    return backends->settings.policy != BACKEND_VULKAN || open_once(backends) ||
           fail_without_device(backends, error);
}

/* A kernel with shaders that are written at run time is probed anew for each. */
static bool needs_probe(const Backends *backends, const Pass *pass) {
    const ProbeResult known = backends->probes[pass->kernel];
    bool is_new = known == PROBE_UNKNOWN || (pass->shader && known == PROBE_AGREES);
    for (size_t i = 0; is_new && pass->shader && i < PROBED_SHADERS; i++) {
        is_new =
            !backends->probed_shaders[i] || strcmp(backends->probed_shaders[i], pass->shader) != 0;
    }
    return is_new;
}

static ProbeResult run_probe(Backends *backends, const Plan *plan, const Pass *pass, Error *error) {
    const ProbeResult result =
        probe_pass(plan, pass, backends->device, backends->settings.cpu, error);
    if (result != PROBE_UNKNOWN) {
        backends->probes[pass->kernel] = result;
    }
    if (result == PROBE_DISAGREES) {
        log_warning("%s, and will not run it", error->message);
    } else if (result == PROBE_AGREES && pass->shader) {
        char **oldest = &backends->probed_shaders[backends->shader_probes++ % PROBED_SHADERS];
        free(*oldest);
        *oldest = strdup(pass->shader);
    }
    return result;
}

static bool trusts_pass(Backends *backends, const Plan *plan, const Pass *pass, Error *error) {
    if (!pass->shader && backends->probes[pass->kernel] == PROBE_AGREES) {
        return true;
    }
    pthread_mutex_lock(&backends->lock);
    const ProbeResult result = needs_probe(backends, pass) ? run_probe(backends, plan, pass, error)
                                                           : backends->probes[pass->kernel];
    pthread_mutex_unlock(&backends->lock);
    if (result == PROBE_DISAGREES) {
        error_set(error, ERROR_DEVICE, "the device failed the %s kernel's probe",
                  kernel_info(pass->kernel)->name);
    }
    return result == PROBE_AGREES;
}

bool backends_trust(Backends *backends, const Plan *plan, Error *error) {
    bool trusts = true;
    for (int32_t i = 0; trusts && i < plan->pass_count; i++) {
        trusts = trusts_pass(backends, plan, &plan->passes[i], error);
    }
    return trusts;
}

Backend *backends_choose(Backends *backends, BackendChoice choice, const Plan *plan, Error *error) {
    Backend *cpu = backends->settings.cpu;
    if (!backends_consider_device(backends, choice, plan)) {
        return cpu;
    }
    Backend *device = backends->device ? backends->device : open_once(backends);
    if (resolve(backends, choice) == BACKEND_AUTO && !device_is_faster(backends, plan)) {
        return cpu;
    }
    if (!device) {
        fail_without_device(backends, error);
        return NULL;
    }
    return backends_trust(backends, plan, error) ? device : cpu;
}
