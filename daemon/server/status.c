#include "daemon/server/status.h"

#include "daemon/server/connection.h"
#include "proto/clock.h"

static json_t *describe_device(const Backends *backends, const Backend *device) {
    json_t *lost = json_array();
    for (KernelId kernel = 0; kernel < KERNEL_COUNT; kernel++) {
        if (backends->probes[kernel] == PROBE_DISAGREES) {
            json_array_append_new(lost, json_string(kernel_info(kernel)->name));
        }
    }
    return json_pack("{ss so sb so}", "state", device->broken ? "failed" : "open", "device",
                     json_text(device->device), "software", device->is_software, "lost_kernels",
                     lost);
}

static json_t *describe_vulkan(const Backends *backends) {
    if (!backends->tried_device) {
        return json_pack("{ss}", "state", "unopened");
    }
    const Backend *device = backends->device;
    return device ? describe_device(backends, device)
                  : json_pack("{ss so}", "state", "unavailable", "cause",
                              json_text(backends->open_error.message));
}

json_t *status_report(Server *server) {
    const Backend *cpu = server->backends->settings.cpu;
    const WorkCounts counts = scheduler_counts(server->scheduler);
    int clients = 0;
    for (const Connection *each = LIST_FIRST(&server->connections); each;
         each = LIST_NEXT(each, link)) {
        clients++;
    }
    json_t *jobs =
        json_pack("{si si sI sI sI}", "running", (int)counts.running, "waiting",
                  (int)counts.waiting, "done", (json_int_t)server->jobs_done, "failed",
                  (json_int_t)server->jobs_failed, "cancelled", (json_int_t)server->jobs_cancelled);
    const json_int_t uptime_s = (clock_ns() - server->start_ns) / NS_PER_MS / 1000;
    return json_pack("{ss sI si s{ss si} so so}", "version", KILN_VERSION, "uptime_s", uptime_s,
                     "clients", clients, "cpu", "device", cpu->device, "threads",
                     (int)cpu->limits.threads, "vulkan", describe_vulkan(server->backends), "jobs",
                     jobs);
}
