/* Interprets a noise program, a tile at a time. */
#include "kernels/noise/tile_cpu.h"

#include "kernels/noise/cellular.glsl"
#include "kernels/noise/interpolated.glsl"
#include "kernels/noise/operations.glsl"
#include "kernels/noise/patterns.glsl"
#include "kernels/noise/sampled.glsl"
#include "kernels/noise/simplex.glsl"
#include "kernels/texel/rows_cpu.h"

/* Each instruction has a register. Longer programs get tiles of fewer rows. */
enum {
    REGISTER_FILE_VECTORS = MAX_INSTRUCTIONS * TILE_VECTORS
};

typedef struct {
    Tile tile;
    const Octave *octaves;
    vfloat *registers;
    size_t register_vectors;
} Machine;

typedef struct {
    const vfloat *a, *b, *c;
    vfloat *result;
} Operands;

#define FOR_EACH_TEXEL(tile)                                                                       \
    for (int vector = 0; vector < (tile).vectors; vector++)                                        \
        for (int row = 0, at = vector * (tile).stride; row < (tile).rows; row++, at++)

static vfloat *register_of(const Machine *machine, int index) {
    /* An unused operand reads register 0, and is ignored. */
    return machine->registers + (size_t)(index < 0 ? 0 : index) * machine->register_vectors;
}

typedef vfloat (*BasisFunction)(Point p, Octave octave, Style style, Words data);

FN void add_octave_by(BasisFunction basis, Tile tile, const Instruction *instruction, Octave octave,
                      Operands operands) {
    const Style style = instruction->style;
    const bool is_displaced = instruction->a != NO_REGISTER;
    FOR_EACH_TEXEL (tile) {
        Point p = point_of(octave, tile_columns(&tile, vector), tile.top + row);
        if (is_displaced) {
            p = displaced(p, octave, operands.a[at], operands.b[at], operands.c[at]);
        }
        operands.result[at] = add_octave(operands.result[at], basis(p, octave, style, tile.data),
                                         style.fractal, octave.amplitude);
    }
}

#define BASIS_CASE(id, name)                                                                       \
    case id:                                                                                       \
        add_octave_by(name##_at, *tile, instruction, *octave, operands);                           \
        break;

static void add_any_octave(const Tile *tile, const Instruction *instruction, const Octave *octave,
                           Operands operands) {
    switch (instruction->basis) {
        BASIS_LIST(BASIS_CASE)
    default:
        break;
    }
}

static void fill(Tile tile, float value, vfloat *result) {
    FOR_EACH_TEXEL (tile) {
        result[at] = splat(value);
    }
}

static void generate(const Machine *machine, const Instruction *instruction, Operands operands) {
    const Tile *tile = &machine->tile;
    if (instruction->first_octave == instruction->end_octave) {
        fill(*tile, instruction->numbers.k0, operands.result);
    }
    for (int i = instruction->first_octave; i < instruction->end_octave; i++) {
        const bool is_first = i == instruction->first_octave;
        if (CPU_ENTRY(add_aligned_octave)(tile, instruction, &machine->octaves[i], is_first,
                                          operands.result)) {
            continue;
        }
        if (is_first) {
            fill(*tile, instruction->numbers.k0, operands.result);
        }
        add_any_octave(tile, instruction, &machine->octaves[i], operands);
    }
}

typedef vfloat (*OperationFunction)(vfloat a, vfloat b, vfloat c, Numbers n);

FN void apply(OperationFunction operation, Tile tile, Operands operands, Numbers numbers) {
    FOR_EACH_TEXEL (tile) {
        operands.result[at] = operation(operands.a[at], operands.b[at], operands.c[at], numbers);
    }
}

#define OPERATION_CASE(id, name)                                                                   \
    case id:                                                                                       \
        apply(op_##name, tile, operands, instruction->numbers);                                    \
        break;

static void execute(const Machine *machine, const Instruction *instruction, int index) {
    const Tile tile = machine->tile;
    const Operands operands = {register_of(machine, instruction->a),
                               register_of(machine, instruction->b),
                               register_of(machine, instruction->c), register_of(machine, index)};
    switch (instruction->operation) {
        OPERATION_LIST(OPERATION_CASE)
    case OP_GENERATE:
        generate(machine, instruction, operands);
        break;
    default:
        FOR_EACH_TEXEL (tile) {
            operands.result[at] =
                to_float(instruction->operation == OP_COLUMN ? tile_columns(&tile, vector)
                                                             : splati(tile.top + row));
        }
    }
}

FN void store_tile_as(const Machine *machine, const KernelCall *call, TexelLayout form) {
    const Tile tile = machine->tile;
    const int *outputs = ((const NoiseParams *)call->params)->outputs;
    const vfloat *red = register_of(machine, outputs[0]);
    const vfloat *green = register_of(machine, outputs[1]);
    const vfloat *blue = register_of(machine, outputs[2]);
    const vfloat *alpha = outputs[3] == NO_REGISTER ? NULL : register_of(machine, outputs[3]);
    const KernelRows target = call->target;
    for (int row = 0; row < tile.rows; row++) {
        uint8_t *to = kernel_row(&target, tile.top + row);
        for (int vector = 0, at = row; vector < tile.vectors; vector++, at += tile.stride) {
            const int x = tile.left + vector * LANES;
            const Color c = {red[at], green[at], blue[at], alpha ? alpha[at] : splat(1.0F)};
            /* For the next tile: hardware does not follow so many rows at once. */
            __builtin_prefetch(to + ((size_t)x + (size_t)TILE_VECTORS * LANES) * texel_bytes(form),
                               0, 2);
            store_row_codes(to, form, x, encode_result(c, form));
        }
    }
}

static void store_tile(const Machine *machine, const KernelCall *call) {
    const TexelLayout form = ((const NoiseParams *)call->params)->target;
    /* Constants take the branches out of the loops for plain noise. */
    if (form.channels == 1 && form.type == TEXEL_F32) {
        store_tile_as(machine, call, (TexelLayout){TEXEL_F32, 1, 0, form.width});
    } else if (form.channels == 1 && form.type == TEXEL_U8 && !form.flags) {
        store_tile_as(machine, call, (TexelLayout){TEXEL_U8, 1, 0, form.width});
    } else {
        store_tile_as(machine, call, form);
    }
}

static int at_most(int value, int limit) {
    return value < limit ? value : limit;
}

void CPU_ENTRY(noise)(const KernelCall *call) {
    vfloat registers[REGISTER_FILE_VECTORS];
    const Instruction *program = call->table;
    const int count = ((const NoiseParams *)call->params)->instruction_count;
    /* One more than the rows, if there is room, keeps the columns off the same cache sets. */
    const int stride = at_most(MAX_INSTRUCTIONS / count, TILE_ROWS + 1);
    const int rows = at_most(stride, TILE_ROWS);
    Machine machine = {{.stride = stride, .data = call->source[0].data},
                       call->table,
                       registers,
                       (size_t)stride * TILE_VECTORS};
    Tile *tile = &machine.tile;
    for (tile->top = call->first_row; tile->top < call->end_row; tile->top += rows) {
        tile->rows = at_most(call->end_row - tile->top, rows);
        for (tile->left = 0; tile->left < call->columns; tile->left += TILE_VECTORS * LANES) {
            tile->vectors = at_most((call->columns - tile->left + LANES - 1) / LANES, TILE_VECTORS);
            for (int i = 0; i < count; i++) {
                execute(&machine, &program[i], i);
            }
            store_tile(&machine, call);
        }
    }
}
