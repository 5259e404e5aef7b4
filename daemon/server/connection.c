#include "daemon/server/connection.h"

#include <poll.h>
#include <stdlib.h>

#include "daemon/log.h"
#include "daemon/server/request.h"
#include "daemon/server/status.h"

/* A client that is past any of these and asks for more is not read until it has caught up. */
enum {
    MOST_REQUESTS = 1024,
    MOST_UNSENT_FRAMES = 1024,
    MOST_HELD_BYTES = 1 << 30,
};

typedef struct {
    uv_write_t write;
    Bytes head;
    Bytes payload;
} Outgoing;

static uv_stream_t *stream_of(Connection *connection) {
    return (uv_stream_t *)&connection->pipe;
}

static bool is_closing(Connection *connection) {
    return uv_is_closing((uv_handle_t *)&connection->pipe);
}

static void on_closed(uv_handle_t *handle) {
    Connection *connection = (Connection *)handle;
    frame_reset(&connection->reader);
    free(connection);
}

void connection_close(Connection *connection) {
    if (!is_closing(connection)) {
        requests_abandon(connection);
        LIST_REMOVE(connection, link);
        uv_close((uv_handle_t *)&connection->pipe, on_closed);
        server_check_done(connection->server);
    }
}

static void on_sent(uv_write_t *write, int status) {
    Outgoing *outgoing = (Outgoing *)write;
    Connection *connection = (Connection *)write->handle;
    free(outgoing->head.data);
    free(outgoing->payload.data);
    free(outgoing);
    connection->unsent_frames--;
    if (status < 0) {
        connection_close(connection);
    }
    connection_update(connection);
}

void connection_send(Connection *connection, json_t *header, Bytes payload) {
    const Bytes head = frame_head(header, payload.size);
    const uv_buf_t parts[] = {{(char *)head.data, head.size}, {(char *)payload.data, payload.size}};
    Outgoing *outgoing = head.data && !is_closing(connection) ? malloc(sizeof *outgoing) : NULL;
    if (outgoing) {
        *outgoing = (Outgoing){.head = head, .payload = payload};
        if (!uv_write(&outgoing->write, stream_of(connection), parts, payload.size ? 2 : 1,
                      on_sent)) {
            connection->unsent_frames++;
            return;
        }
    }
    free(outgoing);
    free(head.data);
    free(payload.data);
    connection_close(connection);
}

static bool has_room(Connection *connection) {
    const size_t held =
        connection->request_bytes + uv_stream_get_write_queue_size(stream_of(connection));
    return connection->request_count < MOST_REQUESTS &&
           connection->unsent_frames < MOST_UNSENT_FRAMES && held < MOST_HELD_BYTES;
}

/* False if the frame breaks the protocol. A request that is merely refused does not. */
static bool handle_header(Connection *connection, const json_t *header, Error *error) {
    if (!connection->greeted) {
        connection->greeted = true;
        return message_check_hello(header, error);
    }
    const int64_t id = message_id(header);
    if (id == NO_JOB) {
        return FAIL(error, ERROR_PROTOCOL, "a frame needs an id above 0");
    }
    connection->overdrawn |= !message_is(header, "cancel") && !has_room(connection);
    if (message_is(header, "cancel")) {
        request_cancel(connection, id);
    } else if (request_find(connection, id)) {
        return FAIL(error, ERROR_PROTOCOL, "a frame has the id of an unfinished job");
    } else if (message_is(header, "submit")) {
        request_begin(connection, id, header);
    } else if (message_is(header, "status")) {
        json_t *report = status_report(connection->server);
        connection_send(connection, message_with(message_new("result", id), "report", report),
                        (Bytes){0});
    } else {
        error_set(error, ERROR_UNSUPPORTED, "'%.60s' is not a type of frame that this daemon takes",
                  json_get_text(header, "type"));
        connection_send(connection, message_error(id, error, NO_INPUT), (Bytes){0});
    }
    return true;
}

static void take_bytes(Connection *connection, size_t count) {
    FrameReader *reader = &connection->reader;
    Error error;
    for (FrameEvent event = frame_advance(reader, count, &error);
         event != FRAME_NEEDS_BYTES && !is_closing(connection);
         event = frame_advance(reader, 0, &error)) {
        if (event == FRAME_COMPLETE) {
            request_complete(connection);
        } else if (event == FRAME_MALFORMED || !handle_header(connection, reader->header, &error)) {
            log_note("closing a connection: %s", error.message);
            connection_send(connection, message_error(NO_JOB, &error, NO_INPUT), (Bytes){0});
            connection_close(connection);
            return;
        }
    }
}

static void on_space_wanted(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer) {
    (void)suggested;
    const Bytes space = frame_space(&((Connection *)handle)->reader);
    *buffer = (uv_buf_t){(char *)space.data, space.size};
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
    (void)buffer;
    Connection *connection = (Connection *)stream;
    if (count < 0) {
        connection_close(connection);
    } else {
        take_bytes(connection, (size_t)count);
        connection_update(connection);
    }
}

void connection_update(Connection *connection) {
    if (is_closing(connection)) {
        return;
    }
    connection->overdrawn &= !has_room(connection);
    if (connection->server->stopping && !connection->request_count && !connection->unsent_frames) {
        connection_close(connection);
    } else if (connection->reading == connection->overdrawn) {
        connection->reading = !connection->reading;
        if (connection->reading ? uv_read_start(stream_of(connection), on_space_wanted, on_read)
                                : uv_read_stop(stream_of(connection))) {
            connection_close(connection);
        }
    }
}

void connection_check_alive(Connection *connection) {
    struct pollfd socket = {.events = POLLRDHUP};
    if (!connection->reading && uv_fileno((uv_handle_t *)&connection->pipe, &socket.fd) == 0 &&
        poll(&socket, 1, 0) == 1) {
        connection_close(connection);
    }
}

static Connection *connection_new(Server *server) {
    Connection *connection = calloc(1, sizeof *connection);
    if (connection) {
        connection->server = server;
        uv_pipe_init(&server->loop, &connection->pipe, false);
        LIST_INSERT_HEAD(&server->connections, connection, link);
    }
    return connection;
}

static void greet(Connection *connection, int open_status) {
    if (open_status) {
        connection_close(connection);
    } else {
        connection_send(connection, message_hello(), (Bytes){0});
        connection_update(connection);
    }
}

void connection_accept(Server *server, uv_stream_t *listener) {
    Connection *connection = connection_new(server);
    if (connection) {
        greet(connection, uv_accept(listener, stream_of(connection)));
    }
}

bool connection_adopt(Server *server, int fd, Error *error) {
    if (uv_guess_handle(fd) != UV_NAMED_PIPE) {
        return FAIL(error, ERROR_USAGE, "descriptor %d is not a Unix socket", fd);
    }
    Connection *connection = connection_new(server);
    if (!connection) {
        return FAIL_MEMORY(error);
    }
    greet(connection, uv_pipe_open(&connection->pipe, fd));
    return true;
}
