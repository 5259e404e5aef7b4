// BC7. An opaque block starts with mode 6. Each later stage tries one mode, on the blocks that are
// not yet good enough; a higher effort goes further down their list, so it is never worse.
#include "kernels/bc/bc7_try.glsl"

#define TEXEL_WORDS 1
#define BLOCK_WORDS 4

// In a Progress, `traits` is the float that a lone channel may gain, with a FOR_ bit in its lowest
// three. `leads` is the ranking of partitions in two, or 0 before there is one. `latest` is the
// float error of a stage's best try, with that stage's number and the try's lead in its lowest
// eleven bits.
#define BC7_LATEST_BITS 11

// How much worse than the best a try may be, and still be worth more moves.
#define BC7_CLOSE 1.4F

FN vint rotation_leads(Scatter s) {
    Color left = off_lines(s);
    vint ranked[RANKED];
    begin_ranking(ranked);
    add_to_ranking(left.r, 0, 4, ranked);
    add_to_ranking(left.g, 1, 4, ranked);
    add_to_ranking(left.b, 2, 4, ranked);
    add_to_ranking(left.a, 3, 4, ranked);
    return leads_of(ranked);
}

// The error that an opaque block sheds if its most independent channel has a ramp of its own.
FN vfloat lone_gain(Scatter s) {
    Color left = off_lines(s);
    return maxf(left.r - minf(minf(left.g, left.b), left.a), splat(0.0F)) * 0.0625F + 1.0F;
}

FN Progress bc7_start_opaque(const vint texels[16], Subset present, BlockParams params) {
    Twin twins[8];
    unpack_twins(texels, twins);
    Moments moments = moments_of(twins, present, 3);
    Bc7Try first = bc7_try_opaque(twins, present, weights_of(params, moments), moments);
    Progress progress = progress_of(first.block, first.error);
    progress.traits = bits_of(lone_gain(scatter_of(moments)));
    return progress;
}

FN Progress first_stage(const vint texels[16], vint members, BlockParams params) {
    vint differences = splati(0);
    UNROLL
    for (int i = 1; i < 16; i++) {
        differences |= texels[i] ^ texels[0];
    }
    vmask is_flat = equali(differences, splati(0));
    vmask is_opaque = equali(shift_right(differences | ~texels[0], 24), splati(0));
    Progress progress = progress_of(empty_block(), splat(1e30F));
    progress.traits = bits_of(splat(1e30F));
    if (any_lane(both(is_opaque, invert(is_flat)))) {
        // Both ways give a whole block the same, and a device has no use for two.
        Progress opaque = LANES == 1 || any_lane(lessi(members, splati(ALL_TEXELS)))
                              ? bc7_start_opaque(texels, some_texels(members), params)
                              : bc7_start_opaque(texels, whole_block(), params);
        progress = pick_progress(is_opaque, opaque, progress);
    }
    if (any_lane(is_flat)) {
        progress =
            pick_progress(is_flat, progress_of(bc7_flat_block(texels[0]), splat(0.0F)), progress);
    }
    vint alpha = picki(equali(shift_right(differences, 24), splati(0)), splati(FOR_EVEN_ALPHA),
                       splati(FOR_VARIED_ALPHA));
    progress.traits = (progress.traits & ~FOR_ALL) | picki(is_opaque, splati(FOR_OPAQUE), alpha);
    return progress;
}

FN int stage_count(BlockParams params) {
    return CONSTANTS.bc7_stage_counts[params.effort];
}

FN vmask wants_stage(int number, Progress progress, BlockParams params) {
    Bc7Stage stage = CONSTANTS.bc7_stages[number];
    vmask wanted = both(less(splat(stage.enough), progress.error),
                        lessi(splati(0), progress.traits & stage.blocks));
    if (stage.leads == LEADS_LATEST) {
        vmask is_close =
            less(from_bits(progress.latest & -(1 << BC7_LATEST_BITS)), BC7_CLOSE * progress.error);
        return both(both(wanted, is_close),
                    equali((progress.latest >> 6) & 31, splati(number - 1)));
    }
    if (stage.leads != LEADS_NEW) {
        vmask is_unranked = equali(progress.leads, splati(0));
        return both(wanted, stage.leads == LEADS_FIRST ? is_unranked : invert(is_unranked));
    }
    return both(wanted,
                invert(less(from_bits(progress.traits & ~FOR_ALL), splat(stage.least_gain))));
}

FN vint bc7_leads(const Twin twins[8], vint members, Moments moments, Progress progress,
                  Bc7Stage stage) {
    int mode = stage.mode;
    if (mode == 6) {
        return splati(0);
    }
    if (stage.leads == LEADS_LATEST) {
        return progress.latest;
    }
    if (stage.leads >= LEADS_KEPT) {
        return progress.leads >> (stage.leads == LEADS_REST ? 6 : 0);
    }
    if (bc7_has_lone(mode)) {
        return rotation_leads(scatter_of(moments));
    }
    Plane plane[8];
    Subset present = present_texels(members);
    lay_in_plane(twins, some_texels(members), moments, 4, plane);
    return bc7_subsets(mode) == 3 ? rank_thirds(plane, present, mode == 0 ? 16 : 64, stage.tries)
                                  : rank_halves(plane, present, 64, stage.tries);
}

// What a mode without alpha loses by that. However little alpha weighs, a clear block stays clear.
FN vfloat bc7_opacity_error(Moments m, Bc7Task task) {
    vfloat sum = m.aa - 510.0F * m.sum.a + 65025.0F * m.count;
    return pick(both(task.keeps_alpha, less(splat(0.0F), sum)), splat(1e20F),
                sum * task.weights.a * PER_FULL_WEIGHT);
}

FN Progress later_stage(int number, const vint texels[16], vint members, Progress progress,
                        BlockParams params) {
    Bc7Stage stage = CONSTANTS.bc7_stages[number];
    Twin twins[8];
    unpack_twins(texels, twins);
    vmask is_extreme = equali((byte_of(texels[0], 3) + 1) & 254, splati(0));
    Moments moments = moments_of(twins, some_texels(members), 4);
    Bc7Task task = {some_texels(members), weights_of(params, moments), stage.moves,
                    both(is_extreme, equali(progress.traits & FOR_VARIED_ALPHA, splati(0)))};
    vfloat least_error = stage.mode < 4 ? bc7_opacity_error(moments, task) : splat(0.0F);
    vint leads = bc7_leads(twins, members, moments, progress, stage);
    progress.leads =
        stage.leads < LEADS_KEPT && bc7_subsets(stage.mode) == 2 ? leads : progress.leads;
    progress.latest = bits_of(splat(1e30F));
    for (int i = 0; i < stage.tries; i++) {
        vint lead = (leads >> (6 * i)) & (bc7_has_lone(stage.mode) ? 3 : stage.mode == 0 ? 15 : 63);
        Bc7Try tried = bc7_try(twins, task, moments, stage.mode, lead);
        vfloat error = tried.error + least_error;
        progress = keep_better(progress, tried.block, error);
        progress.latest = mini(progress.latest,
                               (bits_of(error) & -(1 << BC7_LATEST_BITS)) | (number << 6) | lead);
    }
    return progress;
}
