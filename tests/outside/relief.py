"""Height fields in float64: what a sampler reads between texels, and rays that walk over it."""
import numpy as np

PAD_MODES = {"clamp": "edge", "repeat": "wrap", "mirror": "symmetric", "border": "constant"}


def padded(plane, margin, wraps):
    """`wraps` is as for --wrap."""
    across, down = (wraps.split(",") * 2)[:2]
    plane = np.pad(plane, ((0, 0), (margin, margin)), PAD_MODES[across])
    return np.pad(plane, ((margin, margin), (0, 0)), PAD_MODES[down])


def bilinear(plane, x, y, wrap):
    """Texel centres are at whole numbers."""
    height, width = plane.shape
    left, top = np.floor(x).astype(int), np.floor(y).astype(int)

    def texel(column, row):
        if wrap == "repeat":
            return plane[row % height, column % width]
        return plane[row.clip(0, height - 1), column.clip(0, width - 1)]

    def along_row(row):
        return texel(left, row) + (texel(left + 1, row) - texel(left, row)) * (x - left)

    return along_row(top) + (along_row(top + 1) - along_row(top)) * (y - top)


class Rays:
    """Seeded, and from the top of the heights' range. They run up to 40 texels on the way down."""

    def __init__(self, heights, wrap, count):
        rng = np.random.default_rng(1)
        self.heights, self.wrap = heights, wrap
        self.start = rng.random((2, count)) * np.array(heights.shape[::-1])[:, None]
        self.run = 40 * rng.random(count)
        angle = 2 * np.pi * rng.random(count)
        self.way = self.run * np.array([np.cos(angle), np.sin(angle)])

    def sample(self, plane, depth):
        return bilinear(plane, *(self.start + self.way * depth), self.wrap)

    def clearance(self, depth):
        return 1 - depth - self.sample(self.heights, depth)

    def first_hit(self, steps):
        """By brute force: the first of so many even steps that is not above the surface."""
        hit = np.ones_like(self.run)
        for depth in np.linspace(1, 0, steps + 1):
            hit[self.clearance(depth) < -1e-9] = depth
        return hit

    def step(self, roots, depth):
        """To the edge of the cone below, as a shader would. A ray in the surface stays."""
        width = self.sample(roots, depth)**2 * max(self.heights.shape)
        return depth + self.clearance(depth).clip(0) * width / (width + self.run + 1e-12)
