#include "daemon/config.h"

#include <getopt.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "proto/bounds.h"
#include "proto/memory.h"
#include "proto/options.h"

static const struct option FLAGS[] = {
    {"listen", required_argument, NULL, 'l'},    {"threads", required_argument, NULL, 't'},
    {"backend", required_argument, NULL, 'b'},   {"cache-dir", required_argument, NULL, 'c'},
    {"client-fd", required_argument, NULL, 'd'}, {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'v'},         {0},
};

void config_print_help(FILE *to) {
    fputs("Usage: kilnd --listen unix:PATH [--listen ...] [OPTION...]\n"
          "Bakes textures for kiln and libkiln.\n"
          "\n"
          "  --listen unix:PATH  Take clients on this socket, which only its owner can open.\n"
          "  --threads N         Threads for CPU work. Default: one for each core.\n"
          "  --backend BACKEND   auto, cpu or vulkan, for jobs that say auto. With cpu, Vulkan\n"
          "                      is never loaded.\n"
          "  --cache-dir DIR     Where compiled pipelines are kept. Default: KILN_CACHE_DIR, or\n"
          "                      kiln in the user's cache folder.\n"
          "  --client-fd N       Serve one connected socket and end with it, as libkiln does.\n"
          "  -h, --help          Show this text.\n"
          "  --version           Show the version.\n"
          "\n"
          "KILN_ISA (sse2, avx2, avx512 or neon) sets the instruction set of the CPU kernels.\n"
          "SIGTERM stops the daemon once its jobs are done; a second one cancels them.\n",
          to);
}

static uint32_t core_count(void) {
    cpu_set_t allowed;
    const long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : (uint32_t)LESSER(count, MAX_THREADS);
}

static bool set_cache_folder(Config *config, const char *start, const char *rest) {
    const bool fits =
        start && *start && snprintf(config->cache_folder, PATH_MAX, "%s%s", start, rest) < PATH_MAX;
    if (!fits) {
        config->cache_folder[0] = '\0';
    }
    return fits;
}

static bool read_backend(Config *config, const char *text, Error *error) {
    Options options;
    options_init(&options, KIND_BAKE);
    const bool valid = options_set(&options, "backend", text, error);
    config->backend = (BackendChoice)options_get(&options, OPTION_BACKEND);
    return valid;
}

static bool read_flag(Config *config, int flag, const char *text, Error *error) {
    int64_t number = -1;
    switch (flag) {
    case 'l':
        return config->listen_count < MOST_LISTENERS
                   ? address_parse(text, &config->listen[config->listen_count++], error)
                   : FAIL(error, ERROR_USAGE, "at most %d sockets can be given", MOST_LISTENERS);
    case 't':
        return parse_thread_count(text, &config->threads, error);
    case 'b':
        return read_backend(config, text, error);
    case 'c':
        return set_cache_folder(config, text, "") ||
               FAIL(error, ERROR_USAGE, "--cache-dir needs a folder's path");
    case 'd':
        parse_integer(text, STDERR_FILENO + 1, INT_MAX, &number);
        config->client_fd = (int)number;
        return number >= 0 || FAIL(error, ERROR_USAGE, "--client-fd needs a descriptor above 2");
    default:
        config->wants_help |= flag == 'h';
        config->wants_version |= flag == 'v';
        return true;
    }
}

static bool read_isa(Config *config, Error *error) {
    const char *name = getenv("KILN_ISA");
    config->isa = name && *name ? isa_find(name) : isa_widest();
    if (!config->isa) {
        error_set(error, ERROR_USAGE, "KILN_ISA is '%.60s', but this CPU runs", name);
        for (size_t i = 0; isa_available(i); i++) {
            error_set(error, ERROR_USAGE, "%s%s%s", error->message,
                      list_joint(i, !isa_available(i + 1)), isa_available(i)->name);
        }
    }
    return config->isa != NULL;
}

bool config_read(Config *config, int argc, char **argv, Error *error) {
    *config = (Config){.client_fd = -1, .threads = core_count()};
    if (!set_cache_folder(config, getenv("KILN_CACHE_DIR"), "") &&
        !set_cache_folder(config, getenv("XDG_CACHE_HOME"), "/kiln")) {
        set_cache_folder(config, getenv("HOME"), "/.cache/kiln");
    }
    for (int at = 1, flag; (flag = getopt_long(argc, argv, "+:h", FLAGS, NULL)) != -1;
         at = optind) {
        if (flag == '?' || flag == ':') {
            return FAIL(error, ERROR_USAGE, "'%.60s' %s; see kilnd --help", argv[at],
                        flag == '?' ? "is not a flag" : "needs a value");
        }
        if (!read_flag(config, flag, optarg, error)) {
            return false;
        }
    }
    if (optind < argc) {
        return FAIL(error, ERROR_USAGE, "'%.60s' is not a flag; see kilnd --help", argv[optind]);
    }
    if (config->wants_help || config->wants_version) {
        return true;
    }
    if (!config->listen_count && config->client_fd < 0) {
        return FAIL(error, ERROR_USAGE, "nothing to listen on; give --listen unix:PATH");
    }
    return read_isa(config, error);
}
