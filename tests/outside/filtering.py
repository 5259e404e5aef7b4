"""Mip chains in float64, straight from the definitions in docs/baking.md."""
import numpy as np

PAD_MODES = {"clamp": "edge", "repeat": "wrap", "mirror": "symmetric"}
MARGIN = 12


def to_light(x):
    return np.where(x <= 0.04045, x / 12.92, ((np.maximum(x, 0) + 0.055) / 1.055)**2.4)


def to_srgb(x):
    x = np.clip(x, 0, 1)
    return np.where(x <= 0.0031308, x * 12.92, 1.055 * x**(1 / 2.4) - 0.055)


def weights(name, size):
    """[target texel, source texel], where the source has MARGIN more on either side."""
    ratio = size / (size // 2)
    centres = (np.arange(size // 2)[:, None] + 0.5) * ratio
    lefts = np.arange(-MARGIN, size + MARGIN)[None, :]
    if name == "box":
        raw = np.minimum(lefts + 1, centres + ratio / 2) - np.maximum(lefts, centres - ratio / 2)
        raw = raw.clip(0)
    else:
        x = (lefts + 0.5 - centres) / ratio
        raw = np.sinc(x) * np.i0(4 * np.sqrt((1 - (x / 3)**2).clip(0))) * (abs(x) < 3)
    return raw / raw.sum(axis=1, keepdims=True)


def main_lobe(matrix):
    """The positive weights of each target texel's own source texels, and of one more each side."""
    targets, sources = matrix.shape
    offsets = np.arange(sources)[None, :] - MARGIN - 2 * np.arange(targets)[:, None]
    return matrix.clip(0) * ((offsets >= -1) & (offsets <= 2 + sources % 2))


def halve_rows(image, name, wrap, lobes):
    if len(image) == 1:
        return image
    padded = np.pad(image, [(MARGIN, MARGIN), (0, 0), (0, 0)], PAD_MODES[wrap])
    return np.tensordot(lobes(weights(name, len(image))), padded, 1)


def halve(image, name, wrap_x="clamp", wrap_y="clamp", lobes=np.asarray):
    image = halve_rows(image, name, wrap_y, lobes)
    return halve_rows(image.swapaxes(0, 1), name, wrap_x, lobes).swapaxes(0, 1)


def smaller_levels(image, name, *wraps):
    while image.shape[:2] != (1, 1):
        image = halve(image, name, *wraps)
        yield image


def smaller_weighted_levels(color, alpha, name):
    """Pairs of straight colour and alpha."""
    least = 2**-16
    weight = least + alpha * (1 - least)
    while color.shape[:2] != (1, 1):
        weighted = np.dstack([color * weight, weight])
        whole, lobe = halve(weighted, name), halve(weighted, name, lobes=main_lobe)
        color, weight = lobe[..., :3] / lobe[..., 3:], whole[..., 3:]
        gain = np.maximum(weight, least) / np.maximum(weight, 0.5)**2
        color = color + (whole[..., :3] - color * weight) * gain
        weight = weight.clip(least, 1)
        yield color, (weight - least) / (1 - least)
