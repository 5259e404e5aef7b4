/* Bakes each IMAGE to IMAGE.ktx2, all at once, from an event loop: bake_many IMAGE... */
#include <kiln.h>
#include <poll.h>
#include <stdio.h>

/* Prints how a job ended and frees it. Returns 1 if it failed. */
static int finish(kiln_job *job) {
    const int failed = kiln_job_code(job) != KILN_OK;
    puts(failed ? kiln_job_error(job) : kiln_job_report(job));
    kiln_job_free(job);
    return failed;
}

int main(int argc, char **argv) {
    kiln_client *client = kiln_client_new();
    if (!client) {
        return 1;
    }
    int outstanding = 0;
    int failures = 0;
    for (int i = 1; i < argc; i++) {
        char output[4096];
        kiln_job *job = kiln_job_new("bake");
        if (!job || snprintf(output, sizeof output, "%s.ktx2", argv[i]) >= (int)sizeof output) {
            kiln_job_free(job);
            failures++;
            continue;
        }
        kiln_job_add_file(job, argv[i]);
        kiln_job_set_output(job, output);
        if (kiln_submit(client, job) == KILN_OK) {
            outstanding++;
        } else {
            failures += finish(job);
        }
    }

    while (outstanding > 0) {
        struct pollfd ready = {.fd = kiln_client_fd(client), .events = POLLIN};
        poll(&ready, 1, -1); /* a real program waits for its other descriptors here too */
        for (kiln_job *job; (job = kiln_next(client, 0)); outstanding--) {
            failures += finish(job);
        }
    }
    kiln_client_free(client);
    return failures > 0;
}
