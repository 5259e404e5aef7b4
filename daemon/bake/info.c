/* The info job: what a texture's or an image's header says. */
#include "daemon/bake/inputs.h"
#include "daemon/bake/kinds.h"
#include "daemon/bake/report.h"

static bool describe_texture(Job *job, Container container, Bytes file) {
    Texture texture;
    TextureFile layout = {.bytes = file};
    if (!texture_inspect(&layout, &texture, &job->error)) {
        return false;
    }
    if (layout.lacks_levels) {
        report_warning(job, "it has fewer levels than its header says");
    }
    job->report = json_pack(
        "{ss ss sb si si si si si si so* so* ss* sO*}", "container",
        option_choice(OPTION_CONTAINER, container), "format", texture.format->name, "srgb",
        texture.srgb, "width", (int)texture.width, "height", (int)texture.height, "depth",
        (int)GREATER(texture.depth, 1), "layers", (int)GREATER(texture.layers, 1), "faces",
        (int)texture.faces, "levels", (int)texture.levels, "premultiplied",
        texture.is_premultiplied ? json_true() : NULL, "bottom_up",
        texture.is_bottom_up ? json_true() : NULL, "layout",
        texture.layout == LAYOUT_PLAIN ? NULL : option_choice(OPTION_LAYOUT, texture.layout),
        "warnings", job->warnings);
    job->report = report_numbers(job->report, &texture);
    return true;
}

static bool describe_image(Job *job, Bytes file) {
    PixelShape shape = job->inputs[0].info.pixels;
    if (!job->inputs[0].info.is_pixels && !image_inspect(file, &shape, &job->error)) {
        return false;
    }
    job->report = json_pack("{si si si ss}", "width", (int)shape.width, "height", (int)shape.height,
                            "channels", (int)shape.channels, "type", pixel_type_name(shape.type));
    return true;
}

bool prepare_info(Job *job) {
    const Bytes file = input_bytes(job, 0);
    const Container container =
        job->inputs[0].info.is_pixels ? CONTAINER_COUNT : texture_container(file);
    if (container < CONTAINER_COUNT ? !describe_texture(job, container, file)
                                    : !describe_image(job, file)) {
        job->failed_input = 0;
        return false;
    }
    return job->report || FAIL_MEMORY(&job->error);
}
