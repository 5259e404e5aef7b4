// What the Vulkan entries of the scanning kernels share. They keep every sum in 64 bits, and store
// as many words as the table has.
#include "kernels/sat/params.glsl"
#define PARAMS ScanParams
#include "kernels/lanes/entry.glsl"
#include "kernels/sat/wide.glsl"

int line_values() {
    return line_texels(call.params.shape) * call.params.channels;
}

// The index of a line's first value in a group.
int line_start(int plane, int line) {
    return (plane * call.params.shape.group_lines + line) * line_values();
}

int own_lines() {
    return lines_in_group(call.params.shape, own_row());
}

Wide load_value(int index) {
    int value = load_code(0, row_start(call.source[0], own_row()), index, call.params.source_bits);
    return Wide(value, value >> 31);
}

void store_sum(int index, Wide sum) {
    int at = row_start(call.target, own_row()) + index * call.params.sum_words;
    target[at] = sum.low;
    if (call.params.sum_words == 2) {
        target[at + 1] = sum.high;
    }
}
