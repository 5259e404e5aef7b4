#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/mip/params.glsl"
#define PARAMS ReduceParams
#include "kernels/lanes/entry.glsl"
#include "kernels/mip/reduce.glsl"
#include "kernels/texel/rows_gpu.glsl"

// A workgroup makes one tile. Each invocation walks down one source column, decoding each texel
// once; the filtered columns then meet in shared memory (16 KiB, which every device has).
#define TILE_SOURCE_COLUMNS (2 * REDUCE_GROUP_COLUMNS + MAX_TAPS)
layout(local_size_x = TILE_SOURCE_COLUMNS) in;
shared vec4 columns[REDUCE_GROUP_ROWS][TILE_SOURCE_COLUMNS];

float weight(FilterAxis axis, int tap, int texel) {
    return from_bits(table[weight_index(axis, tap, texel)]);
}

void filter_column(int slot, int x, int top, int rows) {
    FilterAxis axis = call.params.y;
    vec4 sums[REDUCE_GROUP_ROWS];
    for (int row = 0; row < REDUCE_GROUP_ROWS; row++) {
        sums[row] = vec4(0.0);
    }
    for (int i = 0; i < 2 * (rows - 1) + axis.taps; i++) {
        int y = wrapped(2 * top + axis.first_tap + i, call.source[0].height, axis.wrap);
        Codes codes = load_codes(row_start(call.source[0], y), call.params.source, x);
        Color c = filter_input(codes, call.params.source, call.params.target);
        for (int row = 0; row < REDUCE_GROUP_ROWS; row++) {
            int tap = i - 2 * row;
            if (row < rows && tap >= 0 && tap < axis.taps) {
                sums[row] += vec4(c.r, c.g, c.b, c.a) * vec4(weight(axis, tap, top + row));
            }
        }
    }
    for (int row = 0; row < REDUCE_GROUP_ROWS; row++) {
        columns[row][slot] = sums[row];
    }
}

void filter_across(int column, int row, int x, int y) {
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < call.params.x.taps; tap++) {
        sum += columns[row][2 * column + tap] * vec4(weight(call.params.x, tap, x));
    }
    Color c = tame_color(color_of(sum.r, sum.g, sum.b, sum.a));
    Codes codes = {bits_of(c.r), bits_of(c.g), bits_of(c.b), bits_of(c.a)};
    store_codes(row_start(call.target, y), call.params.target, x, codes);
}

void main() {
    int slot = int(gl_LocalInvocationID.x);
    int left = int(gl_WorkGroupID.x) * REDUCE_GROUP_COLUMNS;
    int top = call.first_row + int(gl_WorkGroupID.y) * REDUCE_GROUP_ROWS;
    int width = min(REDUCE_GROUP_COLUMNS, call.columns - left);
    int rows = min(REDUCE_GROUP_ROWS, call.end_row - top);
    FilterAxis axis = call.params.x;
    if (slot < 2 * (width - 1) + axis.taps) {
        int x = wrapped(2 * left + axis.first_tap + slot, call.params.source.width, axis.wrap);
        filter_column(slot, x, top, rows);
    }
    barrier();
    for (int i = slot; i < width * rows; i += TILE_SOURCE_COLUMNS) {
        filter_across(i % width, i / width, left + i % width, top + i / width);
    }
}
