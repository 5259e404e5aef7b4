// The search for ETC2's T and H modes, which sort a block's texels into two colours at will.
#ifndef KILN_KERNELS_ETC_CLUSTERS_GLSL
#define KILN_KERNELS_ETC_CLUSTERS_GLSL

#include "kernels/etc/palette.glsl"

#define SPLIT_ROUNDS 2

// A sum of colours, with their count as alpha.
FN Color add_counted(Color sum, Color c, vfloat presence) {
    c.a = splat(1.0F);
    return exact_along(sum, c, presence);
}

FN Color mean_or(Color sum, Color otherwise) {
    return color_pick(less(sum.a, splat(0.5F)), otherwise,
                      color_scale(sum, reciprocal(maxf(sum.a, splat(1.0F)), 2)));
}

// What a difference is multiplied by to give its square, when a share of its grey does not count.
FN Color discounted(Color difference, float share, Measure measure) {
    vfloat total = measure.weights.r + measure.weights.g + measure.weights.b;
    vfloat grey = weighed(difference, measure) * (share * reciprocal(total, 1));
    return color_times(color_sub(difference, color_all(grey)), measure.weights);
}

FN Color furthest_from(Scratch scratch, Color from, float share, Measure measure) {
    Color furthest = from;
    vfloat most = splat(0.0F);
    for (int place = 0; place < 16; place++) {
        Color c = color_at(scratch, place);
        Color difference = color_sub(c, from);
        vfloat square = presence_at(scratch, place) *
                        color_dot(difference, discounted(difference, share, measure), 3);
        furthest = color_pick(less(most, square), c, furthest);
        most = maxf(most, square);
    }
    return furthest;
}

STRUCT(Clusters) {
    Color first, second;
};

// Two means by Lloyd's method. Distances make up for grey, so each way discounts it differently.
FN Clusters split_texels(Scratch scratch, int way, Measure measure) {
    float share = way == 0 ? 0.8F : way == 1 ? 0.0F : 0.98F;
    Color total = color_all(splat(0.0F));
    for (int place = 0; place < 16; place++) {
        total = add_counted(total, color_at(scratch, place), presence_at(scratch, place));
    }
    Color mean = mean_or(total, total);
    Clusters means = {furthest_from(scratch, mean, share, measure), mean};
    for (int turn = 0; turn < SPLIT_ROUNDS; turn++) {
        Color axis = discounted(color_sub(means.first, means.second), share, measure);
        vfloat border = turn == 0 ? color_dot(mean, axis, 3)
                                  : 0.5F * color_dot(color_add(means.first, means.second), axis, 3);
        Color sum = color_all(splat(0.0F));
        for (int place = 0; place < 16; place++) {
            Color c = color_at(scratch, place);
            sum = add_counted(
                sum, c, keep(less(border, color_dot(c, axis, 3)), presence_at(scratch, place)));
        }
        means.first = mean_or(sum, mean);
        means.second = mean_or(color_sub(total, sum), mean);
    }
    return means;
}

FN vint coarse_codes(Color c) {
    return packed_codes(color_scale(
        color_least(color_greatest(c, color_all(splat(0.0F))), color_all(splat(255.0F))),
        splat(0.0588235294F)));
}

// Tries `count` tables from `first` on.
FN Choice with_best_table(Scratch scratch, vint mode, Clusters means, vint first, int count,
                          Measure measure) {
    vint codes = coarse_codes(means.first);
    vint other_codes = coarse_codes(means.second);
    Choice best = no_choice();
    for (int i = 0; i < count; i++) {
        Choice tried = choice_of(mode, every_lane(false), with_table(codes, first + i),
                                 with_table(other_codes, first + i), best.error);
        tried.error = palette_error(scratch, clusters_palette(tried, measure), 0, 16);
        best = better_choice(best, tried);
    }
    return best;
}

// The means of each colour's texels, less the distances that they took.
FN Clusters refit_clusters(Scratch scratch, Choice choice, Clusters before, Measure measure) {
    Palette palette = clusters_palette(choice, measure);
    vfloat reach = lookup16(CONSTANTS.etc.distances, table_of(choice.sides[0]));
    vmask is_h = is_mode(choice.mode, MODE_H);
    Color total = color_all(splat(0.0F));
    Color sum = total;
    for (int place = 0; place < 16; place++) {
        Color c = color_at(scratch, place);
        Nearest nearest = nearest_entry(palette, c);
        vfloat offset = pick(nearest.low_bit, pick(either(is_h, nearest.high_bit), -reach, reach),
                             keep(is_h, reach));
        vmask is_second = either(nearest.high_bit, both(nearest.low_bit, invert(is_h)));
        c = color_sub(c, color_all(offset));
        total = add_counted(total, c, presence_at(scratch, place));
        sum = add_counted(sum, c, keep(is_second, presence_at(scratch, place)));
    }
    Clusters means = {mean_or(color_sub(total, sum), before.first), mean_or(sum, before.second)};
    return means;
}

// T with either cluster as its lone colour, and H. The texels must be laid out unflipped.
FN Choice search_clusters(Scratch scratch, EtcStage stage, Measure measure) {
    Clusters split = split_texels(scratch, stage.reach, measure);
    Choice best = no_choice();
    for (int form = 0; form < 3; form++) {
        vint mode = picki(both(every_lane(form == 2), invert(has_holes(measure))), splati(MODE_H),
                          splati(MODE_T));
        Clusters means = {form == 1 ? split.second : split.first,
                          form == 1 ? split.first : split.second};
        Choice choice = with_best_table(scratch, mode, means, splati(0), 8, measure);
        for (int turn = 0; turn < stage.rounds; turn++) {
            means = refit_clusters(scratch, choice, means, measure);
            vint first = mini(maxi(table_of(choice.sides[0]) - 1, splati(0)), splati(5));
            choice =
                better_choice(choice, with_best_table(scratch, mode, means, first, 3, measure));
        }
        best = better_choice(best, choice);
    }
    return best;
}

#endif
