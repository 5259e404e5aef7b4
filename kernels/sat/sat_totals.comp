#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/sat/sums_gpu.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    if (own_column() >= call.columns) {
        return;
    }
    int plane = own_column() / line_values();
    Wide sum = wide_zero();
    for (int line = 0; line < own_lines(); line++) {
        sum = wide_add(sum, load_value(line_start(plane, line) + own_column() % line_values()));
    }
    store_sum(own_column(), sum);
}
