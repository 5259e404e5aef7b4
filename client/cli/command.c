#include "client/cli/command.h"

#include <stdarg.h>
#include <stdio.h>

static const char *text(const kiln_job *job, const char *path) {
    const char *value = kiln_job_text(job, path);
    return value ? value : "?";
}

static void print_baked(const kiln_job *job) {
    const double levels = kiln_job_number(job, "levels");
    printf("%s: %s, %.0fx%.0f", text(job, "output"), text(job, "format"),
           kiln_job_number(job, "width"), kiln_job_number(job, "height"));
    if (kiln_job_number(job, "depth") > 0) {
        printf("x%.0f", kiln_job_number(job, "depth"));
    }
    if (kiln_job_number(job, "faces") > 0) {
        printf(" cube");
    }
    if (kiln_job_number(job, "layers") > 0) {
        printf(", array of %.0f", kiln_job_number(job, "layers"));
    }
    printf(", %.0f level%s, %.1f ms on %s\n", levels, levels > 1 ? "s" : "",
           kiln_job_number(job, "ms.total"), text(job, "device"));
}

/* Prints those of the members that the report has. */
static void print_members(const kiln_job *job, const char *const *names) {
    for (; *names; names++) {
        if (kiln_job_text(job, *names)) {
            printf("%-10s %s\n", *names, kiln_job_text(job, *names));
        } else if (kiln_job_number(job, *names) > 0) {
            printf("%-10s %.0f\n", *names, kiln_job_number(job, *names));
        }
    }
}

static void print_info(const kiln_job *job) {
    print_members(job, (const char *const[]){"container", "format", NULL});
    if (kiln_job_text(job, "format")) {
        printf("%-10s %s\n", "transfer", kiln_job_number(job, "srgb") > 0 ? "sRGB" : "linear");
    }
    print_members(job, (const char *const[]){"width", "height", "depth", "layers", "faces",
                                             "levels", "channels", "type", NULL});
}

static void print_status(const kiln_job *job) {
    const char *device = kiln_job_text(job, "vulkan.device");
    const char *detail = device ? device : kiln_job_text(job, "vulkan.cause");
    printf("kilnd      %s, up %.0f s\n", text(job, "version"), kiln_job_number(job, "uptime_s"));
    printf("clients    %.0f\n", kiln_job_number(job, "clients"));
    printf("cpu        %s, threads: %.0f\n", text(job, "cpu.device"),
           kiln_job_number(job, "cpu.threads"));
    printf("vulkan     %s: %s\n", text(job, "vulkan.state"),
           detail ? detail : "no job has needed it");
    printf("jobs       %.0f running, %.0f waiting, %.0f done, %.0f failed, %.0f cancelled\n",
           kiln_job_number(job, "jobs.running"), kiln_job_number(job, "jobs.waiting"),
           kiln_job_number(job, "jobs.done"), kiln_job_number(job, "jobs.failed"),
           kiln_job_number(job, "jobs.cancelled"));
}

static const Command COMMANDS[] = {
    {"bake", "INPUT -o OUT", "Bake an image to a texture with mips.", true, print_baked},
    {"sat", "INPUT... -o OUT", "Make a summed-area table.", true, print_baked},
    {"noise", "--size WxH -o OUT", "Make a procedural texture.", true, print_baked},
    {"info", "FILE", "Describe a texture or an image.", false, print_info},
    {"status", "", "Show a daemon's devices and jobs.", false, print_status},
};

const Command *command_at(size_t index) {
    return index < sizeof COMMANDS / sizeof *COMMANDS ? &COMMANDS[index] : NULL;
}

void complain(const char *format, ...) {
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *c = line; *c; c++) {
        if ((unsigned char)*c < ' ') {
            *c = '?';
        }
    }
    fprintf(stderr, "kiln: %s\n", line);
}
