#include "daemon/cache/key.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

#include "code_version.h"
#include "proto/bytes.h"
#include "proto/memory.h"

const char *key_code_version(void) {
    return KILN_CODE_VERSION;
}

static void add_text(Hasher *hasher, const char *text) {
    sha256_add(hasher, text, strlen(text) + 1);
}

static void add_whole(Hasher *hasher, uint64_t number) {
    uint8_t bytes[8];
    store_le64(bytes, number);
    sha256_add(hasher, bytes, sizeof bytes);
}

static void add_reals(Hasher *hasher, const double *numbers, size_t count) {
    sha256_add(hasher, numbers, count * sizeof *numbers);
}

/* Values are hashed as they were parsed, so their order, case and spelling do not count. */
static void add_option(Hasher *hasher, OptionId id, const OptionValue *value) {
    const bool is_given = value->given && id != OPTION_CONTAINER; /* whose default is its first */
    add_whole(hasher, is_given ? 1 + value->count : 0);
    for (size_t axis = 0; axis < OPTION_AXES; axis++) {
        const ChannelPick pick = value->channels[axis];
        add_whole(hasher, (uint64_t)value->axes[axis]);
        sha256_add(hasher, (const uint8_t[]){pick.input, pick.channel, pick.is_inverted}, 3);
    }
    add_reals(hasher, value->reals, OPTION_AXES);
}

static void add_ramp(Hasher *hasher, const ColorRamp *ramp) {
    add_whole(hasher, ramp->count);
    add_reals(hasher, ramp->places, ramp->count);
    for (uint32_t i = 0; i < ramp->count; i++) {
        add_whole(hasher, ramp->colors[i].channels);
        add_reals(hasher, ramp->colors[i].codes, 4);
    }
}

bool key_begin(Hasher *hasher, const Options *options, const json_t *graph) {
    sha256_begin(hasher);
    add_text(hasher, KILN_VERSION " " KILN_CODE_VERSION);
    add_whole(hasher, options_given(options, OPTION_ZSTD) ? ZSTD_versionNumber() : 0);
    add_text(hasher, kind_info(options->kind)->name);
    for (OptionId id = 0; id < OPTION_BACKEND; id++) {
        add_option(hasher, id, &options->values[id]);
    }
    add_ramp(hasher, &options->ramp);
    char *text = graph ? json_write(graph, JSON_COMPACT | JSON_SORT_KEYS) : NULL;
    add_text(hasher, text ? text : "");
    const bool done = text || !graph;
    free(text);
    return done;
}

void key_add_input(Hasher *hasher, const InputInfo *input) {
    const PixelShape shape = input->is_pixels ? input->pixels : (PixelShape){0};
    const uint64_t numbers[] = {input->size, shape.width, shape.height, shape.channels, shape.type};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        add_whole(hasher, numbers[i]);
    }
    sha256_add(hasher, input->digest.bytes, DIGEST_BYTES);
}
