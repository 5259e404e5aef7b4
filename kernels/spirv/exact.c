#include "kernels/spirv/exact.h"

#include <stdlib.h>
#include <string.h>

#include <spirv/unified1/spirv.h>

enum {
    HEADER_WORDS = 5,
    DECORATION_WORDS = 3,
};

typedef struct {
    uint32_t *words;
    size_t count;
} Output;

static SpvOp opcode_at(Spirv module, size_t at) {
    return (SpvOp)(module.words[at] & SpvOpCodeMask);
}

static size_t next_instruction(Spirv module, size_t at) {
    return at + (module.words[at] >> SpvWordCountShift);
}

static uint32_t instruction(SpvOp opcode, uint32_t words) {
    return (words << SpvWordCountShift) | (uint32_t)opcode;
}

static bool is_well_formed(Spirv module) {
    if (module.count < HEADER_WORDS || module.words[0] != SpvMagicNumber) {
        return false;
    }
    size_t at = HEADER_WORDS;
    while (at < module.count && next_instruction(module, at) > at) {
        at = next_instruction(module, at);
    }
    return at == module.count;
}

/* The position of the first instruction with an opcode in [low, high], or the module's end. */
static size_t find(Spirv module, SpvOp low, SpvOp high) {
    size_t at = HEADER_WORDS;
    while (at < module.count && (opcode_at(module, at) < low || opcode_at(module, at) > high)) {
        at = next_instruction(module, at);
    }
    return at;
}

static bool has_result(Spirv module, size_t at) {
    return at < module.count && next_instruction(module, at) > at + 2;
}

static void append(Output *output, const uint32_t *words, size_t count) {
    memcpy(output->words + output->count, words, count * sizeof *words);
    output->count += count;
}

static bool is_float_arithmetic(SpvOp opcode) {
    return opcode == SpvOpFAdd || opcode == SpvOpFSub || opcode == SpvOpFMul ||
           opcode == SpvOpFNegate;
}

bool spirv_forbid_contraction(Spirv module, Spirv *edited) {
    /* No instruction is shorter than its decoration, so twice the size is enough. */
    Output output = {is_well_formed(module) ? calloc(module.count, 2 * sizeof(uint32_t)) : NULL, 0};
    if (!output.words) {
        return false;
    }
    const size_t types = find(module, SpvOpTypeVoid, SpvOpTypeForwardPointer);
    append(&output, module.words, types);
    for (size_t at = types; at < module.count; at = next_instruction(module, at)) {
        if (is_float_arithmetic(opcode_at(module, at)) && has_result(module, at)) {
            const uint32_t decoration[] = {instruction(SpvOpDecorate, DECORATION_WORDS),
                                           module.words[at + 2], SpvDecorationNoContraction};
            append(&output, decoration, DECORATION_WORDS);
        }
    }
    append(&output, module.words + types, module.count - types);
    *edited = (Spirv){output.words, output.count};
    return true;
}

bool spirv_round_to_nearest_even(Spirv module, Spirv *edited) {
    if (!is_well_formed(module)) {
        return false;
    }
    const size_t entry = find(module, SpvOpEntryPoint, SpvOpEntryPoint);
    if (!has_result(module, entry)) {
        return false;
    }
    const uint32_t capability[] = {instruction(SpvOpCapability, 2), SpvCapabilityRoundingModeRTE};
    const uint32_t mode[] = {instruction(SpvOpExecutionMode, 4), module.words[entry + 2],
                             SpvExecutionModeRoundingModeRTE, 32};
    Output output = {malloc(module.count * sizeof(uint32_t) + sizeof capability + sizeof mode), 0};
    if (!output.words) {
        return false;
    }
    const size_t modes = next_instruction(module, entry);
    append(&output, module.words, HEADER_WORDS);
    append(&output, capability, sizeof capability / sizeof *capability);
    append(&output, module.words + HEADER_WORDS, modes - HEADER_WORDS);
    append(&output, mode, sizeof mode / sizeof *mode);
    append(&output, module.words + modes, module.count - modes);
    *edited = (Spirv){output.words, output.count};
    return true;
}

void spirv_free(Spirv module) {
    free((void *)module.words);
}
