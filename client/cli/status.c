#include "client/cli/status.h"

#include <stdio.h>
#include <string.h>

#include "client/support/console.h"

static const char *text_or(const kiln_job *job, const char *path, const char *otherwise) {
    const char *text = kiln_job_text(job, path);
    return text ? text : otherwise;
}

static double mebibytes(const kiln_job *job, const char *path) {
    return kiln_job_number(job, path) / (1 << 20);
}

/* Returns whether there is such a device. */
static int print_device(const kiln_job *job, int index) {
    char name[32];
    char state[32];
    snprintf(name, sizeof name, "devices.%d.device", index);
    snprintf(state, sizeof state, "devices.%d.state", index);
    return kiln_job_text(job, name) &&
           printf("vulkan     %s: %s\n", text_or(job, state, "?"), kiln_job_text(job, name)) > 0;
}

static void print_devices(const kiln_job *job) {
    printf("cpu        %s, threads: %.0f\n", text_or(job, "cpu.device", "?"),
           kiln_job_number(job, "cpu.threads"));
    int count = 0;
    while (print_device(job, count)) {
        count++;
    }
    if (count == 0) {
        printf("vulkan     %s: %s\n", text_or(job, "vulkan.state", "?"),
               text_or(job, "vulkan.device", text_or(job, "vulkan.cause", "no job has needed it")));
    }
}

static void print_cache(const kiln_job *job) {
    if (kiln_job_number(job, "cache.limit") > 0) {
        printf("cache      %.1f of %.0f MiB, %.0f hits, %.0f misses, %.0f evicted, %.0f damaged\n",
               mebibytes(job, "cache.bytes"), mebibytes(job, "cache.limit"),
               kiln_job_number(job, "cache.hits"), kiln_job_number(job, "cache.misses"),
               kiln_job_number(job, "cache.evicted"), kiln_job_number(job, "cache.damaged"));
    } else {
        puts("cache      off");
    }
}

static void print_store(const kiln_job *job) {
    print_plainly("store      ");
    print_plainly(text_or(job, "store.url", "?"));
    printf(": %s, %.0f hits, %.0f misses, %.0f stored, %.0f failures, %.0f damaged\n",
           kiln_job_number(job, "store.up") > 0 ? "up" : "down", kiln_job_number(job, "store.hits"),
           kiln_job_number(job, "store.misses"), kiln_job_number(job, "store.stored"),
           kiln_job_number(job, "store.failures"), kiln_job_number(job, "store.damaged"));
}

/* Returns whether there is such a worker. */
static bool print_worker(const kiln_job *job, const char *worker) {
    static const char *const MEMBERS[] = {"name",    "device",  "version",
                                          "threads", "running", "done"};
    char paths[COUNT_OF(MEMBERS)][48];
    for (size_t i = 0; i < COUNT_OF(MEMBERS); i++) {
        snprintf(paths[i], sizeof paths[i], "%.30s.%s", worker, MEMBERS[i]);
    }
    if (!kiln_job_text(job, paths[0])) {
        return false;
    }
    char line[512];
    snprintf(line, sizeof line, "worker     %s: %s, threads: %.0f, %.0f running, %.0f done%s",
             kiln_job_text(job, paths[0]), text_or(job, paths[1], "?"),
             kiln_job_number(job, paths[3]), kiln_job_number(job, paths[4]),
             kiln_job_number(job, paths[5]),
             strcmp(text_or(job, paths[2], ""), text_or(job, "farm.version", "")) == 0
                 ? ""
                 : ", of another version");
    print_plainly(line);
    return putchar('\n') != EOF;
}

static void print_farm(const kiln_job *job) {
    const bool is_gateway = strcmp(text_or(job, "farm.role", ""), "worker") != 0;
    printf("farm       %s: %s, role: %s, version %s\n", text_or(job, "farm.name", "?"),
           kiln_job_number(job, "farm.up") > 0 ? "up" : "down", text_or(job, "farm.role", "?"),
           text_or(job, "farm.version", "?"));
    if (!is_gateway) {
        print_worker(job, "farm.worker");
        return;
    }
    printf("farm queue %.0f waiting (%.0f high, %.0f normal, %.0f low), %.0f running\n",
           kiln_job_number(job, "farm.waiting"), kiln_job_number(job, "farm.queue.high"),
           kiln_job_number(job, "farm.queue.normal"), kiln_job_number(job, "farm.queue.low"),
           kiln_job_number(job, "farm.running"));
    char worker[32];
    int count = 0;
    do {
        snprintf(worker, sizeof worker, "farm.workers.%d", count++);
    } while (print_worker(job, worker));
}

void status_print(const kiln_job *job) {
    printf("kilnd      %s, up %.0f s\n", text_or(job, "version", "?"),
           kiln_job_number(job, "uptime_s"));
    printf("clients    %.0f\n", kiln_job_number(job, "clients"));
    print_devices(job);
    printf("jobs       %.0f running, %.0f waiting, %.0f done, %.0f failed, %.0f cancelled\n",
           kiln_job_number(job, "jobs.running"), kiln_job_number(job, "jobs.waiting"),
           kiln_job_number(job, "jobs.done"), kiln_job_number(job, "jobs.failed"),
           kiln_job_number(job, "jobs.cancelled"));
    printf("queue      %.1f of %.0f MiB, %.0f clients held back\n", mebibytes(job, "queue.bytes"),
           mebibytes(job, "queue.limit"), kiln_job_number(job, "queue.clients_waiting"));
    printf("memory     %.1f of %.0f MiB\n", mebibytes(job, "memory.bytes"),
           mebibytes(job, "memory.limit"));
    print_cache(job);
    if (kiln_job_text(job, "store.url")) {
        print_store(job);
    }
    if (kiln_job_text(job, "farm.role")) {
        print_farm(job);
    }
}
