/* kilnd, the texture-baking daemon. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/backend/cpu.h"
#include "daemon/backend/vulkan/vulkan.h"
#include "daemon/log.h"
#include "daemon/server/server.h"
#include "proto/frame.h"

enum {
    EXIT_USAGE = 2
};

/* A private daemon's client reports the error in its own words, so it is sent there. */
static int fail_to_start(const Config *config, const Error *error) {
    const Bytes frame = frame_head(message_error(NO_JOB, error, NO_INPUT), 0);
    if (!frame.data || config->client_fd < 0 ||
        send(config->client_fd, frame.data, frame.size, MSG_NOSIGNAL) < 0) {
        fprintf(stderr, "kilnd: %s\n", error->message);
    }
    free(frame.data);
    return error->code == ERROR_USAGE ? EXIT_USAGE : EXIT_FAILURE;
}

static bool serve(const Config *config, Error *error) {
    const BackendSettings settings = {
        .cpu = cpu_open(config->isa, config->threads),
        .open_device = vulkan_open,
        .cache_folder = config->cache_folder[0] ? config->cache_folder : NULL,
        .policy = config->backend,
        .may_have_gpu = gpu_device_file_exists(),
        .long_lived = config->listen_count > 0,
    };
    if (!settings.cpu) {
        return FAIL_MEMORY(error);
    }
    Backends backends;
    backends_init(&backends, &settings);
    const bool served = backends_start(&backends, error) && server_run(config, &backends, error);
    backends_close(&backends);
    return served;
}

/* A closed standard stream's number would go to the first socket, and the log would follow it. */
static void fill_standard_streams(void) {
    int fd = open("/dev/null", O_RDWR);
    while (fd >= 0 && fd <= STDERR_FILENO) {
        fd = dup(fd);
    }
    close(fd);
}

int main(int argc, char **argv) {
    Config config;
    Error error;
    if (!config_read(&config, argc, argv, &error)) {
        return fail_to_start(&config, &error);
    }
    if (config.wants_help) {
        config_print_help(stdout);
        return EXIT_SUCCESS;
    }
    if (config.wants_version) {
        puts("kilnd " KILN_VERSION);
        return EXIT_SUCCESS;
    }
    fill_standard_streams();
    /* A client that has left, or a file that cannot grow, is an error to handle. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* Drivers and layers print to standard output, which may be a client's stream of JSON. */
    dup2(STDERR_FILENO, STDOUT_FILENO);
    if (config.listen_count) {
        log_enable_notes();
    }
    return serve(&config, &error) ? EXIT_SUCCESS : fail_to_start(&config, &error);
}
