/* Whether an output is up to date. Times and sizes only save reading a file: contents decide. */
#ifndef KILN_CLIENT_RUN_FRESHNESS_H
#define KILN_CLIENT_RUN_FRESHNESS_H

#include "client/plan/plan.h"
#include "client/run/ledger.h"

typedef struct {
    Pool *pool;
    Hash version;
    bool may_write;
    Map ledgers; /* by folder */
} Freshness;

/* What a task's inputs were when its job was sent. */
typedef struct {
    bool is_known;
    bool is_settled; /* a further change would show in the stamps */
    Hash contents;
    Hash stamps;
} Snapshot;

/* These take a task with a `root`. NULL if it has none. */
const Record *freshness_record(Freshness *freshness, const Task *task);

/* NULL if it is up to date. */
const char *freshness_why_stale(Freshness *freshness, const Task *task);

Snapshot freshness_snapshot(const Task *task);

/* After its output has been written. */
void freshness_note(Freshness *freshness, const Task *task, const Snapshot *before,
                    const char *report);

void freshness_finish(const Freshness *freshness);

#endif
