#include "client/lib/link.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "proto/address.h"
#include "proto/memory.h"

#define DAEMON_FD 3
#define TEXT_OF(number) #number
#define TEXT(number) TEXT_OF(number)

/* From this library's folder, once installed and in the build tree. */
static const char *const DAEMON_PLACES[] = {KILN_BINDIR_FROM_LIBDIR "/kilnd", "../daemon/kilnd"};

static const char *setting_or(const char *setting, const char *variable) {
    const char *value = setting ? setting : getenv(variable);
    return value && *value ? value : NULL;
}

/* Falls back on a bare name, for PATH to resolve. */
static const char *find_daemon(char path[PATH_MAX]) {
    Dl_info library;
    char folder[PATH_MAX];
    if (dladdr(DAEMON_PLACES, &library) && realpath(library.dli_fname, folder)) {
        *strrchr(folder, '/') = '\0';
        for (size_t i = 0; i < COUNT_OF(DAEMON_PLACES); i++) {
            if (snprintf(path, PATH_MAX, "%s/%s", folder, DAEMON_PLACES[i]) < PATH_MAX &&
                access(path, X_OK) == 0) {
                return path;
            }
        }
    }
    return "kilnd";
}

/* The daemon inherits only its socket and standard error. It gets a process group of its own, so
 * that a Ctrl-C which the caller handles does not end it. Returns 0 or an errno. */
static int spawn(pid_t *daemon, const char *const *arguments, int socket) {
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
    const bool prepared =
        !posix_spawn_file_actions_adddup2(&files, socket, DAEMON_FD) &&
        !posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0) &&
        !posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0) &&
        !posix_spawn_file_actions_addclosefrom_np(&files, DAEMON_FD + 1);
    const int fault = prepared ? posix_spawnp(daemon, arguments[0], &files, &attributes,
                                              (char *const *)arguments, environ)
                               : ENOMEM;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return fault;
}

static bool start_private(Link *link, const LinkSettings *settings, Error *error) {
    char found[PATH_MAX];
    const char *named = setting_or(settings->daemon, "KILN_DAEMON");
    const char *const arguments[] = {
        named ? named : find_daemon(found),     "--client-fd",     TEXT(DAEMON_FD),
        settings->threads ? "--threads" : NULL, settings->threads, NULL};
    int pair[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) != 0) {
        return FAIL(error, ERROR_CONNECTION, "cannot make a socket: %s", strerror(errno));
    }
    pid_t daemon = 0;
    const int fault = spawn(&daemon, arguments, pair[1]);
    close(pair[1]);
    *link = (Link){pair[0], fault ? 0 : daemon, "kilnd"};
    return !fault ||
           FAIL(error, ERROR_CONNECTION, "%.500s: cannot start the daemon: %s; set KILN_DAEMON",
                arguments[0], strerror(fault));
}

static bool dial(Link *link, const char *server, Error *error) {
    struct sockaddr_un address;
    if (!address_parse(server, &address, error)) {
        return false;
    }
    snprintf(link->name, sizeof link->name, "%s", server);
    /* connect waits while the daemon's backlog is full; the time-out for sending bounds that. */
    const struct timeval timeout = {.tv_sec = CONNECT_TIMEOUT_S};
    link->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (link->socket < 0 ||
        setsockopt(link->socket, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout) != 0 ||
        TEMP_FAILURE_RETRY(connect(link->socket, (struct sockaddr *)&address, sizeof address))) {
        return FAIL(error, ERROR_CONNECTION,
                    "%s: cannot connect: %s; start kilnd --listen there, or use --server none",
                    server, strerror(errno));
    }
    return true;
}

bool link_open(Link *link, const LinkSettings *settings, Error *error) {
    const char *server = setting_or(settings->server, "KILN_SERVER");
    const bool opened = server && strcmp(server, "none") != 0
                            ? dial(link, server, error)
                            : start_private(link, settings, error);
    if (!opened) {
        link_close(link, true);
    }
    return opened;
}

int link_close(Link *link, bool is_sound) {
    if (link->socket >= 0) {
        shutdown(link->socket, SHUT_RDWR); /* a forked child may hold the descriptor too */
        close(link->socket);
    }
    int status = 0;
    if (link->daemon && !is_sound) {
        kill(link->daemon, SIGKILL);
    }
    if (link->daemon) {
        TEMP_FAILURE_RETRY(waitpid(link->daemon, &status, 0));
    }
    link->socket = -1;
    link->daemon = 0;
    return is_sound && WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}
