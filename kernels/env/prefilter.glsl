// An environment's light as a GGX lobe gathers it, where the view and the normal are the same.
//
// Every texel counts, so there is no noise. A tree sums them, and a node that is small beside its
// distance from the lobe's axis stands for its texels, at the mean direction of their light. A sun
// thus stays exactly where it is, at whatever level it is met.
#ifndef KILN_KERNELS_ENV_PREFILTER_GLSL
#define KILN_KERNELS_ENV_PREFILTER_GLSL

#include "kernels/env/directions.glsl"
#include "kernels/env/params.glsl"
#include "kernels/texel/layout.glsl"

// Where a texel's centre lies on the cube, in a picture with the faces one below the other.
FN Vector own_point(PrefilterParams params, int x, int y) {
    vfloat u =
        (to_float(mini(columns_from(x), splati(params.size - 1))) + 0.5F) * params.texel_size;
    return face_point(
        spot_of(splati(y / params.size), u, (whole(y % params.size) + 0.5F) * params.texel_size));
}

FN void make_leaf(Io io, PrefilterParams params, int x, int y) {
    Vector point = own_point(params, x, y);
    vfloat nearness = inverse_root(vector_dot(point, point), 3);
    vfloat angle = nearness * nearness * nearness;
    Vector light = source_vector(io, 0, y, x, params.source_plane);
    put_vector(io, NODE_LIGHT, x, y, vector_scale(light, angle));
    put_floats(io, NODE_ANGLE, x, y, angle);
    put_vector(io, NODE_CENTER, x, y, vector_scale(point, nearness));
    put_floats(io, NODE_WEIGHT, x, y,
               angle * (absf(light.x) + absf(light.y) + absf(light.z) + 1e-9F));
}

FN vfloat child_value(Io io, PrefilterParams params, int plane, int child, int x, int y) {
    vint column = 2 * mini(columns_from(x), splati(params.size - 1)) + (child & 1);
    return from_bits(
        gather_words(io, 0, 2 * y + (child >> 1), plane * params.source_plane + column));
}

FN void make_parent(Io io, PrefilterParams params, int x, int y) {
    for (int plane = 0; plane < NODE_PLANES; plane++) {
        bool is_mean = plane >= NODE_CENTER && plane < NODE_WEIGHT;
        vfloat sum = splat(0.0F);
        vfloat total = splat(0.0F);
        for (int child = 0; child < 4; child++) {
            vfloat weight =
                is_mean ? child_value(io, params, NODE_WEIGHT, child, x, y) : splat(1.0F);
            sum += child_value(io, params, plane, child, x, y) * weight;
            total += weight;
        }
        // What is too small beside the total is dropped before it could become denormal.
        vmask counts = less(total * 1e-9F, absf(sum));
        put_floats(io, plane, x, y,
                   is_mean ? keep(counts, sum) * reciprocal(total, 3) : flushed(sum));
    }
}

STRUCT(Node) {
    int level, x, y;
};

FN vfloat node_value(Io io, PrefilterParams params, Node node, int plane) {
    int plane_words = greatest_of(1 << (params.levels - 1 - node.level), PLANE_ALIGNMENT);
    return from_bits(splati(source_word(
        io, 0, 0,
        table_word(io, node.level) + (node.y * NODE_PLANES + plane) * plane_words + node.x)));
}

FN Vector node_vector(Io io, PrefilterParams params, Node node, int plane) {
    return vector_of(node_value(io, params, node, plane), node_value(io, params, node, plane + 1),
                     node_value(io, params, node, plane + 2));
}

// The next one that is not below this one. The faces are the top level's rows.
FN Node node_after(Node node, int levels) {
    int climb = least_of(count_bits((node.x & node.y) ^ ((node.x & node.y) + 1)) - 1,
                         levels - 1 - node.level);
    Node next = {node.level + climb, node.x >> climb, node.y >> climb};
    if (next.level == levels - 1) {
        next.y++;
    } else {
        next.y += next.x & 1;
        next.x ^= 1;
    }
    return next;
}

// D(h) (n . l), but for a constant factor.
FN vfloat lobe_weight(vfloat cosine_between, float alpha_squared) {
    vfloat cosine_held = minf(cosine_between, splat(1.0F));
    vfloat root = (1.0F - cosine_held) + (1.0F + cosine_held) * alpha_squared;
    return keep(less(splat(1e-6F), cosine_held), cosine_held) * reciprocal(root * root, 2);
}

// Lanes walk together, yet each heeds just the nodes that it would visit alone.
FN Vector gathered_light(Io io, PrefilterParams params, Vector axis) {
    vfloat lobe_width = minf(splat(4.0F * params.alpha_squared), splat(0.25F)); // squared
    Vector light = vector_of(splat(0.0F), splat(0.0F), splat(0.0F));
    vfloat total = splat(1e-20F);
    vint taken_level = splati(0); // a lane sleeps through the nodes below this
    Node node = {params.levels - 1, 0, 0};
    while (node.level < params.levels - 1 || node.y < 6) {
        vfloat cosine_between = vector_dot(axis, node_vector(io, params, node, NODE_CENTER));
        vfloat side = from_bits(splati((129 + node.level - params.levels) << 23));
        vfloat reach = node.level > 0 ? side * whole(PREFILTER_OPENING) : splat(0.0F);
        vmask awake = lessi(taken_level, splati(node.level + 1));
        vmask opens = both(awake, less(maxf(2.0F - 2.0F * cosine_between, splat(0.0F)) + lobe_width,
                                       reach * reach));
        vfloat weight =
            keep(both(awake, invert(opens)), lobe_weight(cosine_between, params.alpha_squared));
        light = vector_along(light, node_vector(io, params, node, NODE_LIGHT), weight);
        total += node_value(io, params, node, NODE_ANGLE) * weight;
        taken_level = picki(awake, keepi(invert(opens), splati(node.level)), taken_level);
        if (any_lane(opens)) {
            Node child = {node.level - 1, 2 * node.x, 2 * node.y};
            node = child;
        } else {
            node = node_after(node, params.levels);
        }
    }
    return vector_scale(vector_flushed(light), reciprocal(total, 3));
}

FN void make_texels(Io io, PrefilterParams params, int x, int y) {
    if (params.operation == PREFILTER_LEAVES) {
        make_leaf(io, params, x, y);
    } else if (params.operation == PREFILTER_MERGE) {
        make_parent(io, params, x, y);
    } else {
        put_vector(io, 0, x, y, gathered_light(io, params, vector_unit(own_point(params, x, y))));
    }
}

#endif
