// From the weights that texels would like to a grid of stored ones, and back as a decoder does it.
// Each lane has its own size of grid. Where all are the block's size, there is a shorter way.
#ifndef KILN_KERNELS_ASTC_GRID_GLSL
#define KILN_KERNELS_ASTC_GRID_GLSL

#include "kernels/astc/ranges.glsl"

// The largest of any lane. What lies beyond a lane's own grid never reaches its result.
FN int widest(vint size) {
#if LANES == 1
    return size;
#else
    int most = 2;
    for (int side = 2; side < LONGEST_SIDE; side++) {
        most += any_lane(lessi(splati(side), size));
    }
    return most;
#endif
}

STRUCT(Grid) {
    vint columns, rows;
    int most_columns, most_rows;
    bool is_whole;
};

FN Grid grid_of(Workspace w, Mode mode) {
    bool is_whole =
        !any_lane(lessi(mode.columns + mode.rows, splati(w.params.width + w.params.height)));
    Grid grid = {mode.columns, mode.rows, is_whole ? w.params.width : widest(mode.columns),
                 is_whole ? w.params.height : widest(mode.rows), is_whole};
    return grid;
}

FN vint axis_choice(Workspace w, int axis, int part, int index, vint size) {
    return table_choice(w, TABLE_AXES + axis * AXIS_WORDS + part + index * CHOICES, size);
}

// Fits the grid's weights to the texels' along one axis.
FN void shrink_along(Workspace w, Grid grid, int axis, int from, int to) {
    int side = side_of(w, axis);
    int along = stride_of(w, axis);
    int across = stride_of(w, 1 - axis);
    int lines = axis == 0 ? w.params.height : grid.most_columns;
    vint size = axis == 0 ? grid.columns : grid.rows;
    for (int j = 0; j < (axis == 0 ? grid.most_columns : grid.most_rows); j++) {
        vfloat factors[LONGEST_SIDE];
        ALWAYS_UNROLL
        for (int i = 0; i < LONGEST_SIDE; i++) {
            factors[i] =
                i < 4 || i < side
                    ? from_bits(axis_choice(w, axis, AXIS_SHRINK, j * LONGEST_SIDE + i, size))
                    : splat(0.0F);
        }
        for (int line = 0; line < lines; line++) {
            vfloat sum = factors[0] * from_bits(word_at(w, from + line * across));
            ALWAYS_UNROLL
            for (int i = 1; i < LONGEST_SIDE; i++) {
                if (i < 4 || i < side) {
                    sum += factors[i] * from_bits(word_at(w, from + line * across + i * along));
                }
            }
            word_at(w, to + line * across + j * along) = bits_of(sum);
        }
    }
}

STRUCT(Stretch) {
    vfloat scale, offset;
};

// Takes the grid's extremes to beyond the range's ends, by so much of a step.
FN Stretch stretch_of(Workspace w, Grid grid, int at, Range range, vfloat low_inset,
                      vfloat high_inset) {
    vfloat low = splat(1e9F);
    vfloat high = splat(-1e9F);
    for (int y = 0; y < grid.most_rows; y++) {
        vint columns = keepi(lessi(splati(y), grid.rows), grid.columns);
        for (int x = 0; x < grid.most_columns; x++) {
            vfloat aim = from_bits(word_at(w, at + y * w.params.width + x));
            vmask is_inside = lessi(splati(x), columns);
            low = pick(is_inside, minf(low, aim), low);
            high = pick(is_inside, maxf(high, aim), high);
        }
    }
    vfloat step = reciprocal(range.inverse, 1);
    vfloat scale =
        (64.0F + (low_inset + high_inset) * step) * reciprocal(maxf(high - low, splat(1.0F)), 2);
    Stretch stretch = {scale, -low_inset * step - low * scale};
    return stretch;
}

// Neighbours in a small grid share texels, so each weight makes up for those rounded before it.
FN void round_grid(Workspace w, Grid grid, int from, int to, Range range, Stretch stretch) {
    int above = area_at(w, AREA_SPARE);
    for (int y = 0; y < grid.most_rows; y++) {
        vfloat down = from_bits(axis_choice(w, 1, AXIS_CARRIES, y, grid.rows));
        vfloat error = splat(0.0F);
        for (int x = 0; x < grid.most_columns; x++) {
            int i = y * w.params.width + x;
            vfloat aim = from_bits(word_at(w, from + i)) * stretch.scale + stretch.offset;
            vfloat from_left = from_bits(axis_choice(w, 0, AXIS_CARRIES, x, grid.columns)) * error;
            vfloat from_above = y > 0 ? down * from_bits(word_at(w, above + x)) : splat(0.0F);
            vint weight = rounded_to(range, aim - from_above - from_left);
            error = to_float(weight) - aim;
            word_at(w, above + x) = bits_of(error + from_left);
            word_at(w, to + i) = weight;
        }
    }
}

// Gives each texel the word of the grid's cell that it lies in, along one axis and in place.
FN void spread_along(Workspace w, Grid grid, int axis, int at) {
    int along = stride_of(w, axis);
    for (int i = side_of(w, axis) - 1; i > 0; i--) {
        vint cell = axis_choice(w, axis, AXIS_PLACES, i, axis == 0 ? grid.columns : grid.rows) >> 4;
        for (int line = 0; line < (axis == 0 ? grid.most_rows : w.params.width); line++) {
            int first = at + line * stride_of(w, 1 - axis);
#if LANES == 1
            vint word = word_at(w, first + cell * along);
#else
            vint word = word_at(w, first); // choosing is quicker than a gather
            for (int j = 1; j <= i; j++) {
                word = picki(equali(cell, splati(j)), word_at(w, first + j * along), word);
            }
#endif
            word_at(w, first + i * along) = word;
        }
    }
}

FN void infill(Workspace w, Grid grid, int from, int to) {
    int width = w.params.width;
    for (int y = 0; y < grid.most_rows; y++) {
        int below = y + 1 < grid.most_rows ? width : 0;
        vint corners = splati(0); // of a cell, a byte each
        for (int i = y * width + grid.most_columns - 1; i >= y * width; i--) {
            corners = ((corners & 0x00FF00FF) << 8) | word_at(w, from + i) |
                      (word_at(w, from + i + below) << 16);
            word_at(w, to + i) = corners;
        }
    }
    for (int axis = 0; axis < 2; axis++) {
        spread_along(w, grid, axis, to);
    }
    for (int y = 0; y < w.params.height; y++) {
        vint down = axis_choice(w, 1, AXIS_PLACES, y, grid.rows) & 15;
        vint of_row = 16 + down * 0xFFFF;
        for (int x = 0; x < width; x++) {
            vint right = axis_choice(w, 0, AXIS_PLACES, x, grid.columns) & 15;
            vint diagonal = (dot_pairs(pair_in(right), pair_in(down)) + 8) >> 4;
            vint shares = of_row + ((right << 8) - right) + diagonal * 0xFEFF01;
            int i = to + y * width + x;
            word_at(w, i) = (dot_pairs(dot_bytes(word_at(w, i), shares), splat_pair(1)) + 8) >> 4;
        }
    }
}

// A plane's steps come as the floats that texels aim for, and leave as what they get.
FN void settle_plane(Workspace w, Grid grid, Range range, int plane, bool stretches,
                     vfloat low_inset, vfloat high_inset) {
    int steps = area_at(w, AREA_STEPS + plane);
    int stored = area_at(w, AREA_GRID + plane);
    int spare = area_at(w, AREA_SPARE);
    for (int axis = 0; axis < 2 && !grid.is_whole; axis++) {
        shrink_along(w, grid, axis, axis == 0 ? steps : spare, axis == 0 ? spare : steps);
    }
    Stretch stretch = {splat(1.0F), splat(0.0F)};
    if (stretches) {
        stretch = stretch_of(w, grid, steps, range, low_inset, high_inset);
    }
    if (!grid.is_whole) {
        round_grid(w, grid, steps, stored, range, stretch);
        infill(w, grid, stored, steps);
        return;
    }
    for (int i = 0; i < w.count; i++) {
        vint weight =
            rounded_to(range, from_bits(word_at(w, steps + i)) * stretch.scale + stretch.offset);
        word_at(w, stored + i) = weight;
        word_at(w, steps + i) = weight;
    }
}

#endif
