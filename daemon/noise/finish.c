#include "daemon/noise/finish.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/backend/execution.h"
#include "daemon/noise/noise_pass.h"
#include "daemon/noise/shader.h"
#include "daemon/noise/types.h"
#include "daemon/noise/wavelet.h"

enum {
    MEAN_SAMPLE_SIDE = 160
};
/* Just coarse enough that no basis fades, and sharing no period with the lattice. */
static const double MEAN_SAMPLE_SCALE = 3.3719;

static void run_plan(Program *program, Plan *plan, Backend *cpu) {
    Error error;
    if (!execute_plan(plan, cpu, &error)) {
        program->error = error;
    }
    plan_release(plan);
}

static void add_wavelet_tiles(Program *program, Generator *generator) {
    const Grid *previous = NULL;
    for (int32_t i = 0; i < generator->octaves && !program->error.code; i++) {
        Grid *grid = &generator->grids[i];
        *grid = (Grid){0};
        if (!octave_wavelet_size(&program->domain, generator, i, grid->size)) {
            continue;
        }
        grid->channels = 1;
        if (previous && memcmp(previous->size, grid->size, sizeof grid->size) == 0) {
            grid->at = previous->at;
            continue;
        }
        const size_t count = (size_t)grid->size[0] * (size_t)grid->size[1] * (size_t)grid->size[2];
        void *tile = program_add_data(program, count * sizeof(float), sizeof(float), &grid->at);
        if (tile && !wavelet_fill(derived_seed(generator->seed, (uint32_t)i), grid->size, tile)) {
            (void)FAIL_MEMORY(&program->error);
        }
        previous = grid;
    }
}

/* Halves an image until it is shrunk by less than two, or it would alias. */
static Picture plan_shrinking(Plan *plan, const Program *program, const Generator *generator,
                              const ProgramImage *image) {
    const Domain *domain = &program->domain;
    const Wrap wrap = generator->style.clamps ? WRAP_MODE_CLAMP : WRAP_MODE_REPEAT;
    const Reduction reduction = {FILTER_BOX, {wrap, wrap}, image->layout.channels, false};
    const double across = octave_footprint(domain, generator, (View){0}, 0) / domain->size[0];
    const double down = octave_footprint(domain, generator, (View){0}, 1) / domain->size[1];
    Picture picture = plan_add_picture(plan, image->layout, image->height, image->texels);
    while ((picture.layout.width > 1 && picture.layout.width * across >= 2) ||
           (picture.height > 1 && picture.height * down >= 2)) {
        picture = plan_reduce(plan, picture, &reduction);
    }
    return picture;
}

/* An earlier generator that has the same image at the same size, or NULL. */
static const Generator *find_twin(const Program *program, const Generator *generator) {
    for (const Generator *other = program->generators; other < generator; other++) {
        if (other->basis == BASIS_IMAGE && other->image == generator->image &&
            memcmp(other->grids[0].size, generator->grids[0].size, sizeof other->grids[0].size) ==
                0) {
            return other;
        }
    }
    return NULL;
}

static void add_image(Program *program, Generator *generator, const ProgramImage *image,
                      Backend *cpu) {
    Plan plan = {0};
    const Picture picture = plan_shrinking(&plan, program, generator, image);
    TexelLayout layout = picture.layout;
    layout.type = plan.pass_count ? TEXEL_F32 : layout.type;
    program->instructions[generator->instruction].style.texel_type = layout.type;
    Grid *grid = &generator->grids[0];
    *grid = (Grid){.size = {layout.width, picture.height, 1}, .channels = layout.channels};
    const Generator *twin = find_twin(program, generator);
    const size_t size = layout_row_bytes(layout) * (size_t)picture.height;
    uint8_t *place =
        twin ? NULL : program_add_data(program, size, (size_t)channel_bytes(layout), &grid->at);
    if (twin) {
        grid->at = twin->grids[0].at;
    } else if (place && plan.pass_count) {
        plan_convert(&plan, picture, layout, ACCOUNT_GENERATE, place);
        run_plan(program, &plan, cpu);
    } else if (place) {
        memcpy(place, image->texels, size);
    }
    plan_release(&plan);
}

/* Most bases are symmetric about zero. Distances to sites are not, nor is anything folded. */
static bool is_lopsided(const Generator *generator) {
    return generator->style.fractal != FRACTAL_PLAIN ||
           (generator->basis == BASIS_CELLULAR && generator->style.feature != CELL_ID);
}

/* A program of one octave of the generator, cut at a slant through three dimensions. */
static Program *mean_sampler(const Generator *generator) {
    const int32_t depth = generator->style.dimensions == 3;
    Program *sampler = program_new(&(Domain){.size = {MEAN_SAMPLE_SIDE, MEAN_SAMPLE_SIDE, depth}});
    if (!sampler) {
        return NULL;
    }
    Generator octave = *generator;
    octave.space = program_space(sampler);
    octave.space.matrix[2][0] = 0.3719;
    octave.space.matrix[2][1] = 0.2137;
    octave.scale = MEAN_SAMPLE_SCALE;
    octave.octaves = 1;
    sampler->result = (Value){1, {program_generate(sampler, &octave)}};
    if (octave.basis == BASIS_WAVELET && !sampler->error.code) {
        add_wavelet_tiles(sampler, &sampler->generators[0]);
    }
    return sampler;
}

static void measure_mean(Program *program, Generator *generator, Backend *cpu) {
    const size_t count = (size_t)MEAN_SAMPLE_SIDE * MEAN_SAMPLE_SIDE;
    Program *sampler = mean_sampler(generator);
    float *values = calloc(count, sizeof *values);
    if (sampler && values && !sampler->error.code) {
        Plan plan = {0};
        plan_noise(&plan, sampler, (View){0}, (TexelLayout){.type = TEXEL_F32, .channels = 1},
                   (uint8_t *)values);
        run_plan(program, &plan, cpu);
        double sum = 0;
        for (size_t i = 0; i < count; i++) {
            sum += (double)values[i];
        }
        generator->mean = 2 * sum / (double)count - 1;
    } else {
        (void)FAIL_MEMORY(&program->error);
    }
    free(values);
    program_free(sampler);
}

bool program_finish(Program *program, Value result, const ProgramImage *images, Backend *cpu) {
    program->result = result;
    for (int32_t i = 0; i < program->generator_count && !program->error.code; i++) {
        Generator *generator = &program->generators[i];
        if (is_lopsided(generator)) {
            measure_mean(program, generator, cpu);
        }
        if (generator->basis == BASIS_WAVELET) {
            add_wavelet_tiles(program, generator);
        } else if (generator->basis == BASIS_IMAGE) {
            add_image(program, generator, &images[generator->image], cpu);
        }
    }
    if (!program->error.code && !(program->shader = shader_write(program))) {
        (void)FAIL_MEMORY(&program->error);
    }
    return !program->error.code;
}
