/* The build's steps around spirv-opt:
 *     spirv-tool decorate IN.spv OUT.spv
 *     spirv-tool embed IN.spv OUT.c NAME */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/spirv/exact.h"

enum {
    LARGEST_MODULE_WORDS = 1 << 22,
    WORDS_PER_LINE = 8,
};

static bool read_module(const char *path, Spirv *module) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return false;
    }
    uint32_t *words = malloc(LARGEST_MODULE_WORDS * sizeof *words);
    *module = (Spirv){words, words ? fread(words, sizeof *words, LARGEST_MODULE_WORDS, file) : 0};
    const bool whole = feof(file);
    return fclose(file) == 0 && whole;
}

static bool decorate(Spirv module, FILE *file) {
    Spirv edited;
    if (!spirv_forbid_contraction(module, &edited)) {
        return false;
    }
    const bool written = fwrite(edited.words, sizeof(uint32_t), edited.count, file) == edited.count;
    spirv_free(edited);
    return written;
}

static bool embed(Spirv module, const char *name, FILE *file) {
    fprintf(file, "#include \"kernels/spirv/exact.h\"\nstatic const uint32_t WORDS[] = {");
    for (size_t i = 0; i < module.count; i++) {
        fprintf(file, "%s%" PRIu32 "U,", i % WORDS_PER_LINE ? "" : "\n", module.words[i]);
    }
    fprintf(file, "};\nconst Spirv kernel_spirv_%s = {WORDS, %zu};\n", name, module.count);
    return !ferror(file);
}

int main(int argc, char **argv) {
    const bool decorating = argc == 4 && strcmp(argv[1], "decorate") == 0;
    if (!decorating && (argc != 5 || strcmp(argv[1], "embed") != 0)) {
        fputs("usage: spirv-tool decorate IN OUT | embed IN OUT NAME\n", stderr);
        return 2;
    }
    Spirv module = {0};
    FILE *file = read_module(argv[2], &module) ? fopen(argv[3], "wb") : NULL;
    bool done = file && (decorating ? decorate(module, file) : embed(module, argv[4], file));
    done = file && fclose(file) == 0 && done;
    spirv_free(module);
    if (!done) {
        fprintf(stderr, "spirv-tool: cannot make %s from %s\n", argv[3], argv[2]);
    }
    return done ? 0 : 1;
}
