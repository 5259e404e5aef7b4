#include "daemon/bake/report.h"

#include "daemon/log.h"
#include "proto/clock.h"

void report_fallback(Job *job, const Error *cause) {
    log_note("a job left the device: %s", cause->message);
    if (!job->warnings) {
        job->warnings = json_array();
    }
    json_array_append_new(job->warnings, json_sprintf("baked on the CPU: %s", cause->message));
}

/* To the microsecond. */
static double milliseconds(int64_t ns) {
    const int64_t microseconds = (ns + 500) / 1000;
    return (double)microseconds / 1000;
}

bool report_bake(Job *job) {
    const Bake *bake = job->bake;
    const Texture *texture = &bake->texture;
    const Backend *backend = bake->execution.backend;
    const int64_t *ns = bake->execution.ns;
    json_t *times = json_pack(
        "{sf sf sf sf sf}", "decode", milliseconds(bake->decode_ns), "generate",
        milliseconds(ns[ACCOUNT_GENERATE]), "mips", milliseconds(ns[ACCOUNT_MIPS]), "encode",
        milliseconds(ns[ACCOUNT_ENCODE]), "total", milliseconds(clock_ns() - bake->start_ns));
    job->report = json_pack("{ss si si si ss so sb so sO*}", "format", texture->format->name,
                            "width", (int)texture->width, "height", (int)texture->height, "levels",
                            (int)texture->levels, "backend", backend->kind, "device",
                            json_text(backend->device), "cached", false, "ms", times, "warnings",
                            job->warnings);
    return job->report || FAIL_MEMORY(&job->error);
}
