"""Environment maps in float64: each texel's direction and solid angle, and what a lobe gathers."""
import numpy as np

# Vulkan's table of face selection: the direction at (s, t), for +X -X +Y -Y +Z -Z.
FACES = [lambda s, t, one: (one, -t, -s), lambda s, t, one: (-one, -t, s),
         lambda s, t, one: (s, one, t), lambda s, t, one: (s, -one, -t),
         lambda s, t, one: (s, -t, one), lambda s, t, one: (-s, -t, -one)]


def centers(count):
    return (2 * np.arange(count) + 1) / count - 1


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def cube_ways(size):
    """As [face, row, column, axis]."""
    s, t = np.meshgrid(centers(size), centers(size))
    return unit(np.stack([np.dstack(face(s, t, np.ones_like(s))) for face in FACES]))


def cube_angles(size):
    s, t = np.meshgrid(*[np.linspace(-1, 1, size + 1)] * 2)
    from_middle = np.arctan2(s * t, np.sqrt(1 + s * s + t * t))
    return np.stack([np.diff(np.diff(from_middle, axis=0), axis=1)] * 6)


def latlong_ways(width):
    turn, drop = np.meshgrid(np.pi * centers(width), np.pi / 2 * centers(width // 2))
    return np.dstack([np.cos(drop) * np.sin(turn), -np.sin(drop), np.cos(drop) * np.cos(turn)])


def latlong_angles(width):
    bands = -np.diff(np.cos(np.linspace(0, np.pi, max(width // 2, 1) + 1)))
    return np.outer(bands, np.full(width, 2 * np.pi / width))


def ball_ways(size):
    """What a ray along +Z is reflected to; NaN beside the ball."""
    x, y = np.meshgrid(centers(size), -centers(size))
    with np.errstate(invalid="ignore"):
        normals = np.dstack([x, y, -np.sqrt(1 - x * x - y * y)])
    return np.array([0, 0, 1]) - 2 * normals[..., 2:] * normals


def gathered(light, ways, angles, axes, alpha):
    """The mean of `light` under D(h) (n . l), about each axis, by brute force."""
    cosines = axes.reshape(-1, 3) @ ways.reshape(-1, 3).T
    density = 1 / ((1 + cosines) / 2 * (alpha**2 - 1) + 1)**2
    weights = density * cosines.clip(0) * angles.ravel()
    means = weights @ light.reshape(weights.shape[1], -1) / weights.sum(axis=1, keepdims=True)
    return means.reshape(*axes.shape[:-1], -1)
