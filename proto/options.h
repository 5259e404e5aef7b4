/* Job options. One table drives the command's flags and help, the library's setter and the
 * daemon's checks, and one parser reads a value wherever it comes from. */
#ifndef KILN_PROTO_OPTIONS_H
#define KILN_PROTO_OPTIONS_H

#include <stdint.h>

#include "proto/choices.h"
#include "proto/formats.h"
#include "proto/kinds.h"

typedef enum {
    OPTION_FORMAT,
    OPTION_QUALITY,
    OPTION_USAGE,
    OPTION_ALPHA,
    OPTION_MIPS,
    OPTION_FILTER,
    OPTION_WRAP,
    OPTION_CONTAINER,
    OPTION_DDS_HEADER,
    OPTION_BACKEND,
    OPTION_COUNT
} OptionId;

typedef enum {
    VALUE_CHOICE,  /* one of `choices`, as its index */
    VALUE_INTEGER, /* within [least, most]; or the first of `choices`, if any, as 0 */
    VALUE_FORMAT,  /* "auto" or a format's name; see options_format */
} ValueType;

enum {
    OPTION_AXES = 3
};

typedef struct {
    const char *name;
    const char *letter; /* the short flag, or NULL */
    ValueType type;
    /* Above 1, a list with commas of up to so many values. A lone value stands for every axis. */
    uint32_t axes;
    const char *const *choices; /* ends with NULL */
    int64_t least;
    int64_t most;
    const char *fallback; /* the default, as text */
    uint32_t kinds;       /* a bit for each JobKind that takes it */
    const char *placeholder;
    const char *help;
} OptionInfo;

typedef struct {
    bool given;
    int64_t axes[OPTION_AXES];
} OptionValue;

typedef struct {
    JobKind kind;
    OptionValue values[OPTION_COUNT];
} Options;

const OptionInfo *option_info(OptionId id);
bool option_applies(OptionId id, JobKind kind);

/* The index'th name that an option takes, or NULL past the last. */
const char *option_choice(OptionId id, size_t index);

/* Every option at its default. */
void options_init(Options *options, JobKind kind);

/* On failure the options are unchanged, and the error lists what would have been valid. */
bool options_set(Options *options, const char *name, const char *text, Error *error);

static inline int64_t options_get(const Options *options, OptionId id) {
    return options->values[id].axes[0];
}

/* NULL for "auto". */
const Format *options_format(const Options *options);

/* A whole decimal number within [least, most], and nothing else. */
bool parse_integer(const char *text, int64_t least, int64_t most, int64_t *value);

bool parse_thread_count(const char *text, uint32_t *count, Error *error);

#endif
