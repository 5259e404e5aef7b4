/* stb_image takes a JPEG that lacks scans or restart intervals, and fills in the rest. */
#include "daemon/image/guards.h"

enum {
    MARKER = 0xFF,
    FIRST_FRAME = 0xC0, /* baseline; stb_image also reads the next two kinds */
    LAST_FRAME = 0xC2,
    FIRST_RESTART = 0xD0,
    LAST_RESTART = 0xD7,
    END_OF_IMAGE = 0xD9,
    START_OF_SCAN = 0xDA,
    RESTART_INTERVAL = 0xDD,
    MOST_COMPONENTS = 4,
};

typedef struct {
    uint32_t id, across, down; /* the last two are sampling factors */
    bool scanned;
} Component;

typedef struct {
    uint32_t width, height;
    uint32_t most_across, most_down;
    uint32_t interval;
    Component components[MOST_COMPONENTS];
    size_t component_count;
    uint32_t restarts_owed;
} Frame;

static uint32_t load_be16(const uint8_t *from) {
    return (uint32_t)from[0] << 8 | from[1];
}

static void read_frame(Frame *frame, Bytes body) {
    frame->height = load_be16(body.data + 1);
    frame->width = load_be16(body.data + 3);
    frame->component_count = LESSER((body.size - 6) / 3, MOST_COMPONENTS);
    for (size_t i = 0; i < frame->component_count; i++) {
        const uint8_t *entry = body.data + 6 + 3 * i;
        const Component component = {entry[0], entry[1] >> 4, entry[1] & 15U, false};
        frame->components[i] = component;
        frame->most_across = GREATER(frame->most_across, component.across);
        frame->most_down = GREATER(frame->most_down, component.down);
    }
}

static void read_scan(Frame *frame, Bytes body) {
    /* A scan of several components counts in units that hold all of them, one of a single component
     * in that one's own blocks. */
    Component unit = {.across = 1, .down = 1};
    for (size_t at = 1; at < body.size && at <= (size_t)2 * body.data[0]; at += 2) {
        for (size_t i = 0; i < frame->component_count; i++) {
            Component *component = &frame->components[i];
            component->scanned |= component->id == body.data[at];
            unit = component->id == body.data[at] && body.data[0] == 1 ? *component : unit;
        }
    }
    const uint32_t units = divide_up(frame->width * unit.across, 8 * frame->most_across) *
                           divide_up(frame->height * unit.down, 8 * frame->most_down);
    frame->restarts_owed = frame->interval && units ? (units - 1) / frame->interval : 0;
}

/* Returns the position after the segment whose length is at `at`. */
static size_t read_segment(Frame *frame, uint8_t marker, Bytes file, size_t at) {
    const size_t length = file.size - at < 2 ? 0 : load_be16(file.data + at);
    if (length < 2 || length > file.size - at) {
        return file.size;
    }
    const Bytes body = {file.data + at + 2, length - 2};
    if (marker >= FIRST_FRAME && marker <= LAST_FRAME && body.size >= 6) {
        read_frame(frame, body);
    } else if (marker == RESTART_INTERVAL && body.size >= 2) {
        frame->interval = load_be16(body.data);
    } else if (marker == START_OF_SCAN) {
        read_scan(frame, body);
    }
    return at + length;
}

bool guard_jpeg(Bytes file, Error *error) {
    Frame frame = {.most_across = 1, .most_down = 1};
    for (size_t at = 2; at + 1 < file.size;) {
        const uint8_t marker = file.data[at + 1];
        if (file.data[at] != MARKER || marker == 0 || marker == MARKER) {
            at++;
        } else if (marker >= FIRST_RESTART && marker <= LAST_RESTART) {
            frame.restarts_owed -= frame.restarts_owed > 0;
            at += 2;
        } else {
            const bool ends = marker == END_OF_IMAGE || frame.restarts_owed > 0;
            at = ends ? file.size : read_segment(&frame, marker, file, at + 2);
        }
    }
    bool whole = frame.restarts_owed == 0;
    for (size_t i = 0; i < frame.component_count; i++) {
        whole &= frame.components[i].scanned;
    }
    return whole || FAIL(error, ERROR_INPUT, "part of the JPEG is missing; it may be half saved");
}
