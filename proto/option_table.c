#include "proto/options.h"

#include "proto/bounds.h"

#define CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})

enum {
    BAKE = 1 << KIND_BAKE,
};

static const OptionInfo OPTIONS[OPTION_COUNT] = {
    [OPTION_FORMAT] =
        {
            .name = "format",
            .letter = "f",
            .type = VALUE_FORMAT,
            .fallback = "auto",
            .kinds = BAKE,
            .placeholder = "FORMAT",
            .help = "The texture format. auto is bc7, or bc4 for one-channel data, or bc5 for "
                    "normals.",
        },
    [OPTION_QUALITY] =
        {
            .name = "quality",
            .letter = "q",
            .choices = CHOICES([QUALITY_DRAFT] = "draft", [QUALITY_FAST] = "fast",
                               [QUALITY_NORMAL] = "normal", [QUALITY_BEST] = "best"),
            .fallback = "normal",
            .kinds = BAKE,
            .placeholder = "LEVEL",
            .help = "How hard the block encoder tries. All four now give the same result.",
        },
    [OPTION_USAGE] =
        {
            .name = "usage",
            .choices =
                CHOICES([USAGE_COLOR] = "color", [USAGE_DATA] = "data", [USAGE_NORMAL] = "normal"),
            .fallback = "color",
            .kinds = BAKE,
            .placeholder = "USAGE",
            .help = "What the texels mean: colour, filtered in linear light; independent numbers; "
                    "or unit vectors. A format of one or two channels makes data the default.",
        },
    [OPTION_ALPHA] =
        {
            .name = "alpha",
            .choices = CHOICES([ALPHA_OPACITY] = "opacity", [ALPHA_INDEPENDENT] = "independent",
                               [ALPHA_IGNORE] = "ignore"),
            .fallback = "opacity",
            .kinds = BAKE,
            .placeholder = "MODE",
            .help = "Whether a colour's alpha weights the mip filter, is a channel like any other, "
                    "or is replaced by 1.",
        },
    [OPTION_MIPS] =
        {
            .name = "mips",
            .type = VALUE_INTEGER,
            .choices = CHOICES("all"),
            .least = 1,
            .most = MAX_LEVELS,
            .fallback = "all",
            .kinds = BAKE,
            .placeholder = "COUNT",
            .help = "The most levels to store; 1 is level 0 alone.",
        },
    [OPTION_FILTER] =
        {
            .name = "filter",
            .choices = CHOICES([FILTER_KAISER] = "kaiser", [FILTER_BOX] = "box"),
            .fallback = "kaiser",
            .kinds = BAKE,
            .placeholder = "FILTER",
            .help = "The mip filter.",
        },
    [OPTION_WRAP] =
        {
            .name = "wrap",
            .axes = 2,
            .choices = CHOICES([WRAP_MODE_CLAMP] = "clamp", [WRAP_MODE_REPEAT] = "repeat",
                               [WRAP_MODE_MIRROR] = "mirror"),
            .fallback = "clamp",
            .kinds = BAKE,
            .placeholder = "X[,Y]",
            .help = "What the mip filter reads past an edge.",
        },
    [OPTION_CONTAINER] =
        {
            .name = "container",
            .choices = CHOICES([CONTAINER_KTX2] = "ktx2", [CONTAINER_DDS] = "dds"),
            .fallback = "ktx2",
            .kinds = BAKE,
            .placeholder = "TYPE",
            .help = "The type of file. An output's ending sets it.",
        },
    [OPTION_DDS_HEADER] =
        {
            .name = "dds-header",
            .choices = CHOICES([DDS_HEADER_DX10] = "dx10", [DDS_HEADER_LEGACY] = "legacy"),
            .fallback = "dx10",
            .kinds = BAKE,
            .placeholder = "KIND",
            .help = "The legacy header suits old readers, but has no BC7 and no mark for sRGB.",
        },
    [OPTION_BACKEND] =
        {
            .name = "backend",
            .choices = CHOICES([BACKEND_AUTO] = "auto", [BACKEND_CPU] = "cpu",
                               [BACKEND_VULKAN] = "vulkan"),
            .fallback = "auto",
            .kinds = BAKE,
            .placeholder = "BACKEND",
            .help = "Where kernels run; the bytes are the same. auto takes a hardware GPU where "
                    "that is faster, vulkan takes any device.",
        },
};

const OptionInfo *option_info(OptionId id) {
    return &OPTIONS[id];
}
