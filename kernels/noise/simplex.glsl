// Simplex noise: each vertex adds its gradient under a bump, which in 2D ends at the far side of
// its triangles. In 3D it is as wide, or the lattice would show in slices.
//
// The lattices line up with the axes so that they can tile, as in Gustavson and McEwan's
// "Tiling Simplex Noise and Flow Noise in Two and Three Dimensions" (2022): in 2D, rows of which
// every other one is shifted by half a cell; in 3D, two cubic lattices half a cell apart.
//
// No simplex is looked for. All corners of the enclosing cells are summed, and those that are
// too far add exactly zero; so the CPU can keep the corners for all the rows that a cell covers.
#ifndef KILN_KERNELS_NOISE_SIMPLEX_GLSL
#define KILN_KERNELS_NOISE_SIMPLEX_GLSL

#include "kernels/noise/lattice.glsl"

// A vertex as seen from a texel's x and z.
STRUCT(Vertex) {
    vfloat room;         // the bump's squared radius less the squared distance so far
    vfloat level, slope; // its gradient gives level + slope * dy
};

#define BUMP_RADIUS2 0.75F

// One over the greatest sum that unit gradients can make.
FN float simplex_to_unit(int dimensions) {
    return dimensions == 3 ? 11.52F : 15.99F;
}

// The coordinate in a lattice that is shifted by half a cell where the mask is set.
FN Coordinate shifted(Coordinate at, vmask mask) {
    vmask crosses = both(mask, less(at.part, splat(0.5F)));
    at.cell -= keepi(crosses, splati(1));
    at.part += keep(mask, pick(crosses, splat(0.5F), splat(-0.5F)));
    return at;
}

FN Point in_lattice(Point p, int lattice) {
    vmask second = equali(splati(lattice), splati(1));
    Point moved = {shifted(p.x, second), shifted(p.y, second), shifted(p.z, second)};
    return moved;
}

// The distance along y from the cell's lower (j = 0) or upper row.
FN vfloat row_distance(vfloat part, int j, int dimensions) {
    vfloat dy = part - to_float(splati(j));
    return dimensions == 3 ? dy : dy * 0.8660254F;
}

// What is left of the bump's squared radius on the lower (k = 0) or upper side in z.
FN vfloat side_room(Point p, int k, int dimensions) {
    vfloat dz = p.z.part - to_float(splati(k));
    return dimensions == 3 ? BUMP_RADIUS2 - dz * dz : splat(BUMP_RADIUS2);
}

FN Vertex vertex_of(Point p, Octave octave, int lattice, int i, int j, int k, int dimensions) {
    vint y = p.y.cell + j;
    Coordinate x = dimensions == 3 ? p.x : shifted(p.x, has_bit(y, 0));
    vint row = row_hash(octave, dimensions, y, p.z.cell + k) ^ (lattice * 0x5BD1E995);
    Vector g = direction_of(hash_with(row, octave.x, x.cell + i), dimensions);
    vfloat dx = x.part - to_float(splati(i));
    Vertex vertex = {side_room(p, k, dimensions) - dx * dx, g.x * dx, g.y};
    if (dimensions == 3) {
        vertex.level += g.z * (p.z.part - to_float(splati(k)));
    }
    return vertex;
}

FN vfloat add_vertex(vfloat sum, Vertex vertex, vfloat dy) {
    vfloat bump = maxf(vertex.room - dy * dy, splat(0.0F));
    bump *= bump;
    return sum + bump * bump * (vertex.level + vertex.slope * dy);
}

FN vfloat simplex_at(Point p, Octave octave, Style style, Words data) {
    int sides = style.dimensions - 1;
    vfloat sum = splat(0.0F);
    for (int lattice = 0; lattice < sides; lattice++) {
        Point q = in_lattice(p, lattice);
        for (int edge = 0; edge < 2 * sides; edge++) {
            int j = edge & 1;
            int k = edge >> 1;
            vfloat dy = row_distance(q.y.part, j, style.dimensions);
            if (any_lane(less(dy * dy, side_room(q, k, style.dimensions)))) {
                sum = add_vertex(sum, vertex_of(q, octave, lattice, 0, j, k, style.dimensions), dy);
                sum = add_vertex(sum, vertex_of(q, octave, lattice, 1, j, k, style.dimensions), dy);
            }
        }
    }
    return sum * simplex_to_unit(style.dimensions);
}

#endif
