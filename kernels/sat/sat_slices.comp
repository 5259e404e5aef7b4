#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/sat/sums_gpu.glsl"

layout(local_size_x = GROUP_SIZE) in;

// An invocation follows one value of a line through every slice.
void main() {
    int values = call.params.shape.width * call.params.channels;
    int line = own_column() / values; // counted over all planes
    if (own_column() >= call.columns || line % call.params.shape.group_lines >= own_lines()) {
        return;
    }
    int words = call.params.sum_words;
    Wide sum = wide_zero();
    for (int slice = 0; slice < call.params.shape.images; slice++) {
        int index = line_start(0, line) + slice * values + own_column() % values;
        int at = row_start(call.source[0], own_row()) + index * words;
        sum = wide_add(sum, Wide(source0[at], source0[at + words - 1]));
        store_sum(index, sum);
    }
}
