#include "client/cli/status.h"

#include <stdio.h>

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
}
