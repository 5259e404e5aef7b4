// Value noise, and gradient noise with the quintic fade of Perlin's "Improving Noise" (2002).
//
// Both interpolate along y last. Everything before that depends on y only through the cell, so the
// CPU computes it once for all the rows that a cell covers.
#ifndef KILN_KERNELS_NOISE_INTERPOLATED_GLSL
#define KILN_KERNELS_NOISE_INTERPOLATED_GLSL

#include "kernels/noise/lattice.glsl"

// What one side of a cell gives at a distance dy from it: level + slope * dy.
STRUCT(Strand) {
    vfloat level, slope;
};

FN vfloat fade(vfloat t) {
    return t * t * t * (10.0F + t * (6.0F * t - 15.0F));
}

FN Strand lerp_strands(Strand a, Strand b, vfloat t) {
    Strand strand = {lerp(a.level, b.level, t), lerp(a.slope, b.slope, t)};
    return strand;
}

FN Strand corner_strand(vint h, vfloat dx, vfloat dz, int dimensions, bool gradient) {
    Strand strand = {signed_unit(h), splat(0.0F)};
    if (gradient) {
        Vector g = direction_of(h, dimensions);
        strand.level = dimensions == 3 ? g.x * dx + g.z * dz : g.x * dx;
        strand.slope = g.y;
    }
    return strand;
}

FN Strand edge_strand(Point p, Octave octave, vint y, int k, int dimensions, bool gradient) {
    vint row = row_hash(octave, dimensions, y, p.z.cell + k);
    vfloat dz = p.z.part - to_float(splati(k));
    return lerp_strands(
        corner_strand(hash_with(row, octave.x, p.x.cell), p.x.part, dz, dimensions, gradient),
        corner_strand(hash_with(row, octave.x, p.x.cell + 1), p.x.part - 1.0F, dz, dimensions,
                      gradient),
        fade(p.x.part));
}

// If all lattice points passed their planes in z together, a whole frame would stand still and
// have more contrast at each.
FN Strand staggered_corner(Point p, Octave octave, vint y, int i, bool gradient) {
    vfloat phase = signed_unit(hash_with(row_hash(octave, 2, y, y), octave.x, p.x.cell + i));
    Coordinate z = moved_by(p.z, phase);
    vfloat dx = p.x.part - to_float(splati(i));
    vint before = hash_with(row_hash(octave, 3, y, z.cell), octave.x, p.x.cell + i);
    vint after = hash_with(row_hash(octave, 3, y, z.cell + 1), octave.x, p.x.cell + i);
    return lerp_strands(corner_strand(before, dx, z.part, 3, gradient),
                        corner_strand(after, dx, z.part - 1.0F, 3, gradient), fade(z.part));
}

// For the lattice row y.
FN Strand strand_at(Point p, Octave octave, vint y, Style style, bool gradient) {
    int dimensions = style.dimensions;
    Strand strand;
    if (style.staggers != 0) {
        strand = lerp_strands(staggered_corner(p, octave, y, 0, gradient),
                              staggered_corner(p, octave, y, 1, gradient), fade(p.x.part));
    } else if (dimensions == 3) {
        strand = lerp_strands(edge_strand(p, octave, y, 0, 3, gradient),
                              edge_strand(p, octave, y, 1, 3, gradient), fade(p.z.part));
    } else {
        strand = edge_strand(p, octave, y, 0, 2, gradient);
    }
    if (gradient) {
        // With unit gradients the noise peaks at half a cell's diagonal.
        float to_unit = dimensions == 3 ? 1.1547005F : 1.4142135F;
        strand.level *= to_unit;
        strand.slope *= to_unit;
    }
    return strand;
}

// `faded` is fade(part).
FN vfloat between_strands(Strand low, Strand high, vfloat part, vfloat faded, bool gradient) {
    if (!gradient) {
        return lerp(low.level, high.level, faded);
    }
    return lerp(low.level + low.slope * part, high.level + high.slope * (part - 1.0F), faded);
}

FN vfloat interpolated_at(Point p, Octave octave, Style style, bool gradient) {
    return between_strands(strand_at(p, octave, p.y.cell, style, gradient),
                           strand_at(p, octave, p.y.cell + 1, style, gradient), p.y.part,
                           fade(p.y.part), gradient);
}

FN vfloat perlin_at(Point p, Octave octave, Style style, Words data) {
    return interpolated_at(p, octave, style, true);
}

FN vfloat value_at(Point p, Octave octave, Style style, Words data) {
    return interpolated_at(p, octave, style, false);
}

#endif
