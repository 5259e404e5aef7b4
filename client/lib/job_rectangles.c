/* An atlas's rectangles: their names, which only this side knows, and their file. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "client/lib/job.h"
#include "proto/files.h"

/* The length of the folder that all input files lie in. Names leave it out, so that they are the
 * same wherever the project is. */
static size_t common_folder(const kiln_job *job) {
    const char *first = NULL;
    size_t length = 0;
    for (size_t i = 0; i < job->input_count; i++) {
        const char *path = job->inputs[i].path;
        if (path && !first) {
            first = path;
            length = strlen(path);
        }
        while (path && length > 0 &&
               (first[length - 1] != '/' || strncmp(first, path, length) != 0)) {
            length--;
        }
    }
    return length;
}

static bool add_names(const kiln_job *job, json_t *rectangles) {
    const size_t folder = common_folder(job);
    bool going = true;
    for (size_t i = 0; going && i < LESSER(job->input_count, json_array_size(rectangles)); i++) {
        const char *path = job->inputs[i].path;
        json_t *named = path ? json_pack("{so}", "name", json_text(path + folder)) : json_object();
        going = json_object_update(named, json_array_get(rectangles, i)) == 0 &&
                json_array_set(rectangles, i, named) == 0;
        json_decref(named);
    }
    return going;
}

/* It has nothing of one run, so that it changes only with the atlas. */
static bool write_file(kiln_job *job, const json_t *report) {
    const char *slash = strrchr(job->output, '/');
    json_t *contents = json_pack(
        "{so sO sO sO sO}", "texture", json_text(slash ? slash + 1 : job->output), "width",
        json_object_get(report, "width"), "height", json_object_get(report, "height"), "levels",
        json_object_get(report, "levels"), "rectangles", json_object_get(report, "rectangles"));
    char *line = json_line(contents);
    json_decref(contents);
    char *path = NULL;
    if (!line || asprintf(&path, "%s" RECTANGLES_ENDING, job->output) < 0) {
        free(line);
        return FAIL_MEMORY(&job->error);
    }
    const Bytes parts[] = {{(uint8_t *)line, strlen(line)}, {(uint8_t[]){'\n'}, 1}, {0}};
    const bool written = file_replace_with_parts(path, parts, &job->error);
    free(path);
    free(line);
    return written;
}

bool job_deliver_rectangles(kiln_job *job, json_t *report) {
    if (job->options.kind != KIND_ATLAS) {
        return true;
    }
    if (!add_names(job, json_object_get(report, "rectangles"))) {
        return FAIL_MEMORY(&job->error);
    }
    struct stat status;
    const bool is_file = job->output && stat(job->output, &status) == 0 &&
                         S_ISREG(status.st_mode) && strncmp(job->output, "/dev/fd/", 8) != 0 &&
                         strcmp(job->output, "/dev/stdout") != 0;
    return !is_file || write_file(job, report);
}
