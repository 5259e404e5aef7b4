/* The interface of kiln-glsl.so. shaderc is large and brings the C++ library along, so it is a
 * module that the daemon loads only when it has a shader to compile. */
#ifndef KILN_DAEMON_BACKEND_VULKAN_COMPILER_H
#define KILN_DAEMON_BACKEND_VULKAN_COMPILER_H

#include "kernels/spirv/exact.h"
#include "proto/error.h"

typedef struct {
    /* Does not optimise, which could fuse operations that are not yet marked. */
    bool (*compile)(const char *source, Spirv *spirv, Error *error);
} GlslCompiler;

#define GLSL_COMPILER_SYMBOL "kiln_glsl_compiler_1"
__attribute__((visibility("default"))) extern const GlslCompiler kiln_glsl_compiler_1;

#endif
