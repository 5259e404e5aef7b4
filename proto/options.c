#include "proto/options.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/bounds.h"
#include "proto/memory.h"

enum {
    LONGEST_VALUE = 64
};

bool option_applies(OptionId id, JobKind kind) {
    return (option_info(id)->kinds >> kind) & 1;
}

const char *option_choice(OptionId id, size_t index) {
    const OptionInfo *info = option_info(id);
    if (info->type == VALUE_FORMAT) {
        const Format *format = index ? format_at(index - 1) : NULL;
        return format ? format->name : index ? NULL : "auto";
    }
    for (size_t i = 0; info->choices && info->choices[i]; i++) {
        if (i == index) {
            return info->choices[i];
        }
    }
    return NULL;
}

bool parse_integer(const char *text, int64_t least, int64_t most, int64_t *value) {
    const char *digits = text + (text[0] == '-');
    char *end = NULL;
    errno = 0;
    const int64_t parsed = strtoll(text, &end, 10);
    if (*digits < '0' || *digits > '9' || *end || errno || parsed < least || parsed > most) {
        return false;
    }
    *value = parsed;
    return true;
}

static bool parse_axis(OptionId id, const char *text, int64_t *value) {
    const char *choice = NULL;
    for (size_t i = 0; (choice = option_choice(id, i)); i++) {
        if (strcasecmp(choice, text) == 0) {
            *value = (int64_t)i;
            return true;
        }
    }
    const OptionInfo *info = option_info(id);
    return info->type == VALUE_INTEGER && parse_integer(text, info->least, info->most, value);
}

static bool parse_value(OptionId id, const char *text, OptionValue *value) {
    const uint32_t most_axes = GREATER(option_info(id)->axes, 1);
    uint32_t count = 0;
    for (const char *rest = text; rest; count++) {
        const size_t length = strcspn(rest, ",");
        char item[LONGEST_VALUE] = {0};
        if (count == most_axes || length >= sizeof item) {
            return false;
        }
        memcpy(item, rest, length);
        if (!parse_axis(id, item, &value->axes[count])) {
            return false;
        }
        rest = rest[length] ? rest + length + 1 : NULL;
    }
    for (; count < OPTION_AXES; count++) {
        value->axes[count] = value->axes[count - 1];
    }
    return true;
}

static void explain_values(OptionId id, const char *text, Error *error) {
    const OptionInfo *info = option_info(id);
    error_set(error, ERROR_USAGE, "'%.60s' is not valid for %s; use", text, info->name);
    const char *choice = NULL;
    for (size_t i = 0; (choice = option_choice(id, i)); i++) {
        const char *joint = list_joint(i, !option_choice(id, i + 1));
        error_set(error, ERROR_USAGE, "%s%s%s", error->message, joint, choice);
    }
    if (info->type == VALUE_INTEGER) {
        error_set(error, ERROR_USAGE, "%s%s a whole number from %" PRId64 " to %" PRId64,
                  error->message, info->choices ? " or" : "", info->least, info->most);
    }
    if (info->axes > 1) {
        error_set(error, ERROR_USAGE, "%s, as %s", error->message, info->placeholder);
    }
}

void options_init(Options *options, JobKind kind) {
    *options = (Options){.kind = kind};
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        parse_value(id, option_info(id)->fallback, &options->values[id]);
    }
}

bool options_set(Options *options, const char *name, const char *text, Error *error) {
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        if (strcmp(option_info(id)->name, name) != 0 || !option_applies(id, options->kind)) {
            continue;
        }
        OptionValue value = {.given = true};
        if (!parse_value(id, text, &value)) {
            explain_values(id, text, error);
            return false;
        }
        options->values[id] = value;
        return true;
    }
    return FAIL(error, ERROR_USAGE, "%s has no option '%.60s'", kind_info(options->kind)->name,
                name);
}

const Format *options_format(const Options *options) {
    const int64_t choice = options_get(options, OPTION_FORMAT);
    return choice ? format_at((size_t)choice - 1) : NULL;
}

bool parse_thread_count(const char *text, uint32_t *count, Error *error) {
    int64_t number = 0;
    if (!parse_integer(text, 1, MAX_THREADS, &number)) {
        return FAIL(error, ERROR_USAGE, "'%.60s' is not valid for threads; use 1 to %d", text,
                    MAX_THREADS);
    }
    *count = (uint32_t)number;
    return true;
}
