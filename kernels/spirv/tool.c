/* The build's steps around glslc and spirv-opt:
 *     spirv-tool decorate IN.spv OUT.spv
 *     spirv-tool embed IN.spv OUT.c NAME
 *     spirv-tool quote IN.glsl OUT.c NAME */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/spirv/exact.h"

enum {
    LARGEST_INPUT = 1 << 24,
    NUMBERS_PER_LINE = 8,
};

typedef struct {
    uint32_t words[LARGEST_INPUT / sizeof(uint32_t)];
    size_t size;
} Input;

static bool read_input(const char *path, Input *input) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return false;
    }
    input->size = fread(input->words, 1, sizeof input->words, file);
    const bool whole = feof(file);
    return fclose(file) == 0 && whole;
}

static bool decorate(const Input *input, FILE *file) {
    Spirv edited;
    if (!spirv_forbid_contraction((Spirv){input->words, input->size / sizeof(uint32_t)}, &edited)) {
        return false;
    }
    const bool written = fwrite(edited.words, sizeof(uint32_t), edited.count, file) == edited.count;
    spirv_free(edited);
    return written;
}

static bool embed(const Input *input, const char *name, bool as_text, FILE *file) {
    const size_t count = as_text ? input->size + 1 : input->size / sizeof(uint32_t);
    fprintf(file, "#include \"kernels/spirv/modules.h\"\nstatic const %s DATA[] = {",
            as_text ? "char" : "uint32_t");
    for (size_t i = 0; i < count; i++) {
        const uint32_t number = as_text ? ((const uint8_t *)input->words)[i] : input->words[i];
        fprintf(file, "%s%" PRIu32 "U,", i % NUMBERS_PER_LINE ? "" : "\n", number);
    }
    fprintf(file, "};\nconst KernelModule kernel_module_%s = {", name);
    as_text ? fprintf(file, ".source = DATA};\n")
            : fprintf(file, ".spirv = {DATA, %zu}};\n", count);
    return !ferror(file);
}

int main(int argc, char **argv) {
    static Input input;
    if (argc != 4 && argc != 5) {
        fputs("usage: spirv-tool decorate IN OUT | embed IN OUT NAME | quote IN OUT NAME\n",
              stderr);
        return 2;
    }
    FILE *file = read_input(argv[2], &input) ? fopen(argv[3], "wb") : NULL;
    bool done = file && (argc == 4 ? decorate(&input, file)
                                   : embed(&input, argv[4], strcmp(argv[1], "quote") == 0, file));
    done = file && fclose(file) == 0 && done;
    if (!done) {
        fprintf(stderr, "spirv-tool: cannot make %s from %s\n", argv[3], argv[2]);
    }
    return done ? 0 : 1;
}
