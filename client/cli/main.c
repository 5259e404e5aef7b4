/* kiln, the command. It uses nothing of the project but the public header. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/cli/arguments.h"
#include "client/cli/help.h"

enum {
    BAR_WIDTH = 30
};

static void show_progress(kiln_job *job, double done) {
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++) {
        bar[i] = i < done * BAR_WIDTH ? '#' : '.';
    }
    fprintf(stderr, "\r[%s] %3.0f%%", bar, 100 * done);
    *(bool *)kiln_job_context(job) = true;
}

static int exit_status(kiln_code code) {
    switch (code) {
    case KILN_OK:
        return EXIT_SUCCESS;
    case KILN_ERROR_USAGE:
        return EXIT_USAGE;
    case KILN_ERROR_CONNECTION:
    case KILN_ERROR_PROTOCOL:
    case KILN_ERROR_DENIED:
        return EXIT_NO_DAEMON;
    default:
        return EXIT_JOB_FAILED;
    }
}

static void print_warnings(const kiln_job *job, const char *subject) {
    for (size_t i = 0;; i++) {
        char path[32];
        snprintf(path, sizeof path, "warnings.%zu", i);
        if (!kiln_job_text(job, path)) {
            return;
        }
        complain("%s: warning: %s", subject, kiln_job_text(job, path));
    }
}

static int run(const Invocation *invocation) {
    kiln_job *job = invocation->job;
    bool showed_progress = false;
    if (isatty(STDERR_FILENO)) {
        kiln_job_set_context(job, &showed_progress);
        kiln_job_on_progress(job, show_progress);
    }
    const kiln_code code = kiln_run(invocation->client, job);
    if (showed_progress) {
        fputs("\r\033[K", stderr);
    }
    const char *output = kiln_job_text(job, "output");
    print_warnings(job, output ? output : invocation->last_input);
    if (code != KILN_OK) {
        complain("%s", kiln_job_error(job));
    }
    if (invocation->wants_json && kiln_job_report(job)) {
        puts(kiln_job_report(job));
    } else if (code == KILN_OK) {
        invocation->command->print(job);
    }
    if (kiln_job_number(job, "below_min_psnr") > 0) {
        complain("%s: a PSNR of %.2f dB is below --min-psnr", invocation->last_input,
                 kiln_job_number(job, "psnr"));
        return EXIT_JOB_FAILED;
    }
    return exit_status(code);
}

static int perform(const Invocation *invocation) {
    if (invocation->wants_help && invocation->command) {
        help_print_command(invocation->command);
    } else if (invocation->wants_help) {
        help_print_overview();
    } else if (invocation->wants_version) {
        printf("kiln %s\n", kiln_version());
    } else {
        return run(invocation);
    }
    return EXIT_SUCCESS;
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit is then an error like a full disk */
    Invocation invocation = {.client = kiln_client_new()};
    if (!invocation.client) {
        complain("out of memory or descriptors");
        return EXIT_JOB_FAILED;
    }
    int status = arguments_read(&invocation, argv + (argc > 0)) ? perform(&invocation) : EXIT_USAGE;
    if (fflush(stdout) != 0 && status == EXIT_SUCCESS) {
        complain("cannot write to standard output: %s", strerror(errno));
        status = EXIT_JOB_FAILED;
    }
    kiln_job_free(invocation.job);
    kiln_client_free(invocation.client);
    return status;
}
