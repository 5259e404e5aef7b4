/* Many libkiln clients at once, each on a thread. Every result is compared with a file.
 *
 *     crowd CLIENTS JOBS_EACH LIST
 *
 * A line of LIST is: EXPECTED_FILE KIND INPUT [NAME VALUE]..., with - for no input. Clients go
 * through it from different lines on, and find their server in the environment. */
#include <kiln.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_CLIENTS = 256,
    MOST_LINES = 512,
    LINE_BYTES = 1024,
    JOBS_IN_FLIGHT = 4,
};

static char lines[MOST_LINES][LINE_BYTES];
static size_t line_count;
static size_t jobs_each;
static atomic_size_t clients_started;
static atomic_size_t right_results;

static kiln_job *job_of(char *line) {
    char words[LINE_BYTES];
    char *rest = memcpy(words, line, LINE_BYTES);
    strsep(&rest, " ");
    kiln_job *job = kiln_job_new(strsep(&rest, " "));
    const char *input = strsep(&rest, " ");
    if (strcmp(input, "-") != 0) {
        kiln_job_add_file(job, input);
    }
    while (rest) {
        const char *name = strsep(&rest, " ");
        kiln_job_set(job, name, strsep(&rest, " "));
    }
    kiln_job_set_context(job, line);
    return job;
}

static void check(const kiln_job *job) {
    const char *line = kiln_job_context(job);
    char path[LINE_BYTES];
    snprintf(path, sizeof path, "%.*s", (int)strcspn(line, " "), line);
    size_t size = 0;
    const void *result = kiln_job_data(job, &size);
    char *expected = malloc(size + 1);
    FILE *file = fopen(path, "rbe");
    if (result && expected && file && fread(expected, 1, size + 1, file) == size &&
        memcmp(expected, result, size) == 0) {
        right_results++;
    } else {
        fprintf(stderr, "%s: %s\n", line, result ? "other bytes" : kiln_job_error(job));
    }
    if (file) {
        fclose(file);
    }
    free(expected);
}

static void *be_a_client(void *unused) {
    const size_t first = 7 * clients_started++;
    kiln_client *client = kiln_client_new();
    kiln_client_set(client, "reconnect", "60");
    for (size_t i = 0; i < jobs_each + JOBS_IN_FLIGHT; i++) {
        kiln_job *job = i >= JOBS_IN_FLIGHT ? kiln_next(client, -1) : NULL;
        if (job) {
            check(job);
            kiln_job_free(job);
        }
        job = i < jobs_each ? job_of(lines[(first + i) % line_count]) : NULL;
        if (job && kiln_submit(client, job) != KILN_OK) {
            check(job);
            kiln_job_free(job);
        }
    }
    kiln_client_free(client);
    return unused;
}

int main(int argc, char **argv) {
    FILE *list = argc == 4 ? fopen(argv[3], "re") : NULL;
    if (!list) {
        fputs("usage: crowd CLIENTS JOBS_EACH LIST\n", stderr);
        return EXIT_FAILURE;
    }
    for (; line_count < MOST_LINES && fgets(lines[line_count], LINE_BYTES, list); line_count++) {
        lines[line_count][strcspn(lines[line_count], "\n")] = '\0';
    }
    fclose(list);
    const size_t clients = strtoul(argv[1], NULL, 10);
    jobs_each = strtoul(argv[2], NULL, 10);
    pthread_t threads[MOST_CLIENTS];
    size_t started = 0;
    while (line_count && started < clients && started < MOST_CLIENTS &&
           pthread_create(&threads[started], NULL, be_a_client, NULL) == 0) {
        started++;
    }
    while (started > 0) {
        pthread_join(threads[--started], NULL);
    }
    printf("%zu\n", (size_t)right_results);
    return right_results == clients * jobs_each ? EXIT_SUCCESS : EXIT_FAILURE;
}
