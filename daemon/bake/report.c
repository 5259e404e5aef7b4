#include "daemon/bake/report.h"

#include "daemon/log.h"
#include "proto/clock.h"

static void add_warning(Job *job, const Error *warning) {
    if (!job->warnings) {
        job->warnings = json_array();
    }
    json_array_append_new(job->warnings, json_text(warning->message));
}

void report_fallback(Job *job, const Error *cause) {
    log_note("a job left the device: %s", cause->message);
    Error warning = *cause;
    error_prefix(&warning, "baked on the CPU");
    add_warning(job, &warning);
}

void report_foreign_profile(Job *job, size_t input) {
    Error warning;
    error_set(
        &warning, ERROR_INPUT,
        "input %zu has a colour profile other than sRGB, which is not applied; convert it to sRGB",
        input + 1);
    add_warning(job, &warning);
}

/* To the microsecond. */
static double milliseconds(int64_t ns) {
    const int64_t microseconds = (ns + 500) / 1000;
    return (double)microseconds / 1000;
}

/* Kernels of different accounts run interleaved, so their wall time is shared out by kernel time.
 */
static json_t *report_times(const Job *job) {
    const Bake *bake = job->bake;
    const int64_t now = clock_ns();
    int64_t in_kernels = 1;
    for (Account account = 0; account < ACCOUNT_COUNT; account++) {
        in_kernels += bake->runner.ns[account];
    }
    int64_t ns[ACCOUNT_COUNT];
    for (Account account = 0; account < ACCOUNT_COUNT; account++) {
        const double share = (double)bake->runner.ns[account] / (double)in_kernels;
        ns[account] = (int64_t)(share * (double)(bake->ran_ns - bake->running_ns));
    }
    if (job->options.kind != KIND_BAKE) {
        ns[ACCOUNT_GENERATE] += bake->prepared_ns - bake->start_ns - bake->decode_ns;
    }
    ns[ACCOUNT_ENCODE] += now - bake->ran_ns;
    return json_pack("{sf sf sf sf sf}", "decode", milliseconds(bake->decode_ns), "generate",
                     milliseconds(ns[ACCOUNT_GENERATE]), "mips", milliseconds(ns[ACCOUNT_MIPS]),
                     "encode", milliseconds(ns[ACCOUNT_ENCODE]), "total",
                     milliseconds(now - bake->start_ns));
}

json_t *report_center(const Texture *texture) {
    json_t *center = texture->is_centered ? json_array() : NULL;
    for (uint32_t i = 0; center && i < texture->format->channels; i++) {
        json_array_append_new(center, json_real((double)texture->center[i]));
    }
    return center;
}

static json_t *if_present(uint32_t count) {
    return count ? json_integer(count) : NULL;
}

bool report_bake(Job *job) {
    const Texture *texture = &job->bake->texture;
    const Backend *backend = job->bake->runner.backend;
    job->report =
        json_pack("{ss si si so* so* so* si so* ss so sb so sO*}", "format", texture->format->name,
                  "width", (int)texture->width, "height", (int)texture->height, "depth",
                  if_present(texture->depth), "layers", if_present(texture->layers), "faces",
                  if_present(texture->faces > 1 ? texture->faces : 0), "levels",
                  (int)texture->levels, "center", report_center(texture), "backend", backend->kind,
                  "device", json_text(backend->device), "cached", false, "ms", report_times(job),
                  "warnings", job->warnings);
    return job->report || FAIL_MEMORY(&job->error);
}
