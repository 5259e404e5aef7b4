#include "daemon/server/intake.h"

#include "daemon/server/connection.h"

enum {
    /* Any client may have one job of this size, however full the queue is. */
    SMALL_BYTES = 256 << 10,
};

void intake_init(Intake *intake, size_t limit) {
    *intake = (Intake){.limit = limit};
    TAILQ_INIT(&intake->line);
}

/* What is larger than the limit is taken alone. */
static bool fits(const Intake *intake, size_t bytes) {
    return intake->taken == 0 || intake->taken + bytes <= intake->limit;
}

bool intake_ask(Intake *intake, Connection *connection, size_t bytes) {
    if ((TAILQ_EMPTY(&intake->line) && fits(intake, bytes)) ||
        (connection->request_count == 0 && bytes <= SMALL_BYTES)) {
        intake->taken += bytes;
        return true;
    }
    connection->wanted_bytes = bytes;
    TAILQ_INSERT_TAIL(&intake->line, connection, intake_link);
    intake->line_length++;
    return false;
}

void intake_leave_line(Intake *intake, Connection *connection) {
    TAILQ_REMOVE(&intake->line, connection, intake_link);
    intake->line_length--;
    connection->wanted_bytes = 0;
}

Connection *intake_next(Intake *intake) {
    Connection *first = TAILQ_FIRST(&intake->line);
    if (!first || !fits(intake, first->wanted_bytes)) {
        return NULL;
    }
    intake->taken += first->wanted_bytes;
    intake_leave_line(intake, first);
    return first;
}
