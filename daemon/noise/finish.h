/* The last step of building a program: its data, its generators' means, and its shader. */
#ifndef KILN_DAEMON_NOISE_FINISH_H
#define KILN_DAEMON_NOISE_FINISH_H

#include "daemon/backend/backend.h"
#include "daemon/noise/program.h"

typedef struct {
    TexelLayout layout; /* grey or RGBA, with no flags */
    int32_t height;
    uint8_t *texels;
} ProgramImage;

/* `images` are those that program_image's indices name; they are copied. Small preparations run on
 * `cpu`. Returns whether the program has no error. */
bool program_finish(Program *program, Value result, const ProgramImage *images, Backend *cpu);

#endif
