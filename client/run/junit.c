/* The JUnit XML that CI services show: a test case for each job. */
#include <string.h>

#include "client/run/records.h"
#include "client/support/console.h"
#include "proto/json.h"

/* XML has no way to write control characters, U+FFFE or U+FFFF. */
static void print_attribute(FILE *stream, const char *name, const char *value) {
    json_t *valid = needed(json_text(value));
    fprintf(stream, " %s=\"", name);
    for (const char *c = json_string_value(valid); *c; c++) {
        const bool is_no_character =
            strncmp(c, "\xEF\xBF\xBE", 3) == 0 || strncmp(c, "\xEF\xBF\xBF", 3) == 0;
        if (strchr("<>&\"", *c)) {
            fprintf(stream, "&#%d;", *c);
        } else {
            fputc((unsigned char)*c < ' ' || is_no_character ? '?' : *c, stream);
        }
        c += is_no_character ? 2 : 0;
    }
    fputc('"', stream);
    json_decref(valid);
}

static void print_case(FILE *stream, const Task *task) {
    fputs("    <testcase", stream);
    print_attribute(stream, "classname", kind_info(task->recipe->kind)->name);
    print_attribute(stream, "name", task_name(task));
    fprintf(stream, " time=\"%.3f\">", task->seconds);
    if (task->state == TASK_FAILED || task->state == TASK_STALE) {
        fputs("<failure", stream);
        print_attribute(stream, "type", task->code ? error_name((ErrorCode)task->code) : "stale");
        print_attribute(stream, "message", task->cause);
        fputs("/>", stream);
    } else if (task->state == TASK_PENDING) {
        fputs("<skipped message=\"not run\"/>", stream);
    }
    fputs("</testcase>\n", stream);
}

static void print_suite(FILE *stream, const void *subject) {
    const Plan *plan = subject;
    size_t counts[TASK_STATE_COUNT] = {0};
    double seconds = 0;
    for (size_t i = 0; i < plan->tasks.count; i++) {
        const Task *task = plan->tasks.items[i];
        counts[task->state]++;
        seconds += task->seconds;
    }
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
            "  <testsuite name=\"kiln\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" "
            "skipped=\"%zu\" time=\"%.3f\">\n",
            plan->tasks.count, counts[TASK_FAILED] + counts[TASK_STALE], counts[TASK_PENDING],
            seconds);
    for (size_t i = 0; i < plan->tasks.count; i++) {
        print_case(stream, plan->tasks.items[i]);
    }
    fputs("  </testsuite>\n</testsuites>\n", stream);
}

bool junit_write(const Plan *plan, const char *path) {
    return write_printed(path, print_suite, plan);
}
