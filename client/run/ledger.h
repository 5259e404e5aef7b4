/* What each output below a folder was made from. The file is a journal with a line for each output,
 * of which the last counts, so a run that is cut short keeps what it has done and runs may overlap.
 * A line is believed only as far as the files bear it out, so losing one costs just a bake. */
#ifndef KILN_CLIENT_RUN_LEDGER_H
#define KILN_CLIENT_RUN_LEDGER_H

#include "client/support/hash.h"
#include "client/support/pool.h"

#define LEDGER_NAME ".kiln-state"

typedef enum {
    MARK_VERSION, /* of the daemon's code */
    MARK_RECIPE,
    MARK_INPUTS,
    MARK_INPUT_STAMPS, /* while a stamp is the same, so are the contents. 0 matches none */
    MARK_OUTPUT,
    MARK_OUTPUT_STAMP,
    MARK_COUNT
} Mark;

typedef struct {
    Hash marks[MARK_COUNT];
    const char *report; /* JSON */
    const char *name;   /* from the ledger's folder */
} Record;

typedef struct {
    Pool *pool;
    const char *folder;
    const char *path;
    Map records;
    size_t lines;
    bool is_torn; /* its last line has no end */
    bool has_grown;
    bool has_failed;
} Ledger;

/* A missing or unreadable file is an empty ledger. */
Ledger *ledger_read(Pool *pool, const char *folder);

const Record *ledger_find(const Ledger *ledger, const char *name);

/* The record's texts must last. A failure gets one warning. */
void ledger_add(Ledger *ledger, Record record);

/* Rewrites a file that has grown and has many lines that no longer count. */
void ledger_tidy(Ledger *ledger);

#endif
