#include "daemon/server/listener.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/log.h"
#include "daemon/server/connection.h"

struct Listener {
    uv_pipe_t pipe;
    struct sockaddr_un address;
    LIST_ENTRY(Listener) link;
};

static int new_socket(void) {
    return socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
}

static bool is_stale_socket(const struct sockaddr_un *address) {
    struct stat status;
    if (lstat(address->sun_path, &status) != 0 || !S_ISSOCK(status.st_mode)) {
        return false;
    }
    const int fd = new_socket();
    const bool refused = fd >= 0 &&
                         connect(fd, (const struct sockaddr *)address, sizeof *address) != 0 &&
                         errno == ECONNREFUSED;
    if (fd >= 0) {
        close(fd);
    }
    return refused;
}

/* Returns the descriptor, or minus an errno as libuv does. */
static int bind_socket(const struct sockaddr_un *address) {
    if (is_stale_socket(address)) {
        unlink(address->sun_path);
    }
    const int fd = new_socket();
    /* Linux gives the file the socket's mode, so it is never open to others even for a moment. */
    if (fd >= 0 && fchmod(fd, S_IRUSR | S_IWUSR) == 0 &&
        bind(fd, (const struct sockaddr *)address, sizeof *address) == 0) {
        return fd;
    }
    const int fault = errno;
    if (fd >= 0) {
        close(fd);
    }
    return -fault;
}

static void on_connection(uv_stream_t *stream, int status) {
    if (status < 0) {
        log_warning("cannot accept a client: %s", uv_strerror(status));
    } else {
        connection_accept(stream->loop->data, stream);
    }
}

static int start_listening(Server *server, const struct sockaddr_un *address) {
    Listener *listener = calloc(1, sizeof *listener);
    const int fd = listener ? bind_socket(address) : UV_ENOMEM;
    if (fd < 0) {
        free(listener);
        return fd;
    }
    listener->address = *address;
    uv_pipe_init(&server->loop, &listener->pipe, false);
    LIST_INSERT_HEAD(&server->listeners, listener, link);
    const int status = uv_pipe_open(&listener->pipe, fd);
    return status ? status : uv_listen((uv_stream_t *)&listener->pipe, SOMAXCONN, on_connection);
}

bool listener_open(Server *server, const struct sockaddr_un *address, Error *error) {
    const int status = start_listening(server, address);
    if (status) {
        return FAIL(error, ERROR_CONNECTION, "cannot listen on unix:%s: %s", address->sun_path,
                    status == UV_EADDRINUSE ? "another daemon or file is there"
                                            : strerror(-status));
    }
    log_note("listening on unix:%s", address->sun_path);
    return true;
}

static void on_closed(uv_handle_t *handle) {
    free(handle);
}

void listeners_close(Server *server) {
    while (!LIST_EMPTY(&server->listeners)) {
        Listener *listener = LIST_FIRST(&server->listeners);
        LIST_REMOVE(listener, link);
        unlink(listener->address.sun_path);
        uv_close((uv_handle_t *)&listener->pipe, on_closed);
    }
}
