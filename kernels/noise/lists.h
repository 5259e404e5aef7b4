/* The noise kernel's operations and bases. A name stands for the function op_NAME or NAME_at, in
 * the interpreter and in generated GLSL alike. */
#ifndef KILN_KERNELS_NOISE_LISTS_H
#define KILN_KERNELS_NOISE_LISTS_H

/* clang-format off */
#define OPERATION_LIST(X) \
    X(OP_CONSTANT, constant) \
    X(OP_ADD, add) \
    X(OP_SUBTRACT, subtract) \
    X(OP_MULTIPLY, multiply) \
    X(OP_DIVIDE, divide) \
    X(OP_MINIMUM, minimum) \
    X(OP_MAXIMUM, maximum) \
    X(OP_POWER, power) \
    X(OP_ABSOLUTE, absolute) \
    X(OP_COMBINE, combine) \
    X(OP_BLEND, blend) \
    X(OP_SEGMENT, segment) \
    X(OP_SMOOTH, smooth) \
    X(OP_TO_LIGHT, to_light) \
    X(OP_SPHERE, sphere)

#define BASIS_LIST(X) \
    X(BASIS_PERLIN, perlin) \
    X(BASIS_VALUE, value) \
    X(BASIS_SIMPLEX, simplex) \
    X(BASIS_CELLULAR, cellular) \
    X(BASIS_WAVELET, wavelet) \
    X(BASIS_WHITE, white) \
    X(BASIS_CHECKER, checker) \
    X(BASIS_STRIPES, stripes) \
    X(BASIS_GRADIENT, gradient) \
    X(BASIS_WAVE, wave) \
    X(BASIS_IMAGE, image)
/* clang-format on */

#define NOISE_ENUMERATOR(id, name) id,

typedef enum {
    OPERATION_LIST(NOISE_ENUMERATOR) OP_COLUMN,
    OP_ROW,
    OP_GENERATE
} Operation;

typedef enum {
    BASIS_LIST(NOISE_ENUMERATOR) BASIS_COUNT
} Basis;

#endif
