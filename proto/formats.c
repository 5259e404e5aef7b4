#include "proto/formats.h"

#include <string.h>

#include "proto/memory.h"

/* clang-format off */
static const Format FORMATS[] = {
    /* name      sample   channels  block     Vulkan      DXGI      FourCC  kernel model */
    {"bc1",     SAMPLE_UNORM8,  3, 4, 4,  8, {131, 132}, {71, 72}, "DXT1", "bc1", {128, 1, {0}}},
    {"bc3",     SAMPLE_UNORM8,  4, 4, 4, 16, {137, 138}, {77, 78}, "DXT5", "bc3", {130, 2, {15, 0}}},
    {"bc4",     SAMPLE_UNORM8,  1, 4, 4,  8, {139, 0},   {80, 0},  "ATI1", "bc4", {131, 1, {0}}},
    {"bc5",     SAMPLE_UNORM8,  2, 4, 4, 16, {141, 0},   {83, 0},  "ATI2", "bc5", {132, 2, {0, 1}}},
    {"bc7",     SAMPLE_UNORM8,  4, 4, 4, 16, {145, 146}, {98, 99}, NULL,   "bc7", {134, 1, {0}}},
    {"r8",      SAMPLE_UNORM8,  1, 1, 1,  1, {9, 15},    {61, 0},  NULL,   NULL,  {0}},
    {"rg8",     SAMPLE_UNORM8,  2, 1, 1,  2, {16, 22},   {49, 0},  NULL,   NULL,  {0}},
    {"rgba8",   SAMPLE_UNORM8,  4, 1, 1,  4, {37, 43},   {28, 29}, NULL,   NULL,  {0}},
    {"r16",     SAMPLE_UNORM16, 1, 1, 1,  2, {70, 0},    {56, 0},  NULL,   NULL,  {0}},
    {"rg16",    SAMPLE_UNORM16, 2, 1, 1,  4, {77, 0},    {35, 0},  NULL,   NULL,  {0}},
    {"rgba16",  SAMPLE_UNORM16, 4, 1, 1,  8, {91, 0},    {11, 0},  NULL,   NULL,  {0}},
    {"r16f",    SAMPLE_FLOAT16, 1, 1, 1,  2, {76, 0},    {54, 0},  NULL,   NULL,  {0}},
    {"rg16f",   SAMPLE_FLOAT16, 2, 1, 1,  4, {83, 0},    {34, 0},  NULL,   NULL,  {0}},
    {"rgba16f", SAMPLE_FLOAT16, 4, 1, 1,  8, {97, 0},    {10, 0},  NULL,   NULL,  {0}},
    {"r32f",    SAMPLE_FLOAT32, 1, 1, 1,  4, {100, 0},   {41, 0},  NULL,   NULL,  {0}},
    {"rg32f",   SAMPLE_FLOAT32, 2, 1, 1,  8, {103, 0},   {16, 0},  NULL,   NULL,  {0}},
    {"rgba32f", SAMPLE_FLOAT32, 4, 1, 1, 16, {109, 0},   {2, 0},   NULL,   NULL,  {0}},
    {"r32ui",   SAMPLE_UINT32,  1, 1, 1,  4, {98, 0},    {42, 0},  NULL,   NULL,  {0}},
    {"rg32ui",  SAMPLE_UINT32,  2, 1, 1,  8, {101, 0},   {17, 0},  NULL,   NULL,  {0}},
    {"rgba32ui", SAMPLE_UINT32, 4, 1, 1, 16, {107, 0},   {3, 0},   NULL,   NULL,  {0}},
    {"r64ui",   SAMPLE_UINT64,  1, 1, 1,  8, {110, 0},   {0, 0},   NULL,   NULL,  {0}},
    {"rgba64ui", SAMPLE_UINT64, 4, 1, 1, 32, {119, 0},   {0, 0},   NULL,   NULL,  {0}},
};
/* clang-format on */

const Format *format_at(size_t index) {
    return index < COUNT_OF(FORMATS) ? &FORMATS[index] : NULL;
}

const Format *format_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (strcmp(FORMATS[i].name, name) == 0) {
            return &FORMATS[i];
        }
    }
    return NULL;
}

static const Format *format_numbered(uint32_t number, bool in_dxgi) {
    for (size_t i = 0; i < COUNT_OF(FORMATS) && number; i++) {
        const FormatNumbers numbers = in_dxgi ? FORMATS[i].dxgi : FORMATS[i].vulkan;
        if (numbers.linear == number || numbers.srgb == number) {
            return &FORMATS[i];
        }
    }
    return NULL;
}

const Format *format_from_vulkan(uint32_t number) {
    return format_numbered(number, false);
}

const Format *format_from_dxgi(uint32_t number) {
    return format_numbered(number, true);
}
