"""Seeded test pictures."""
import io

import numpy as np
from PIL import Image


def random_codes(width, height, channels=4, seed=0):
    return np.random.default_rng(seed).integers(0, 256, (height, width, channels), np.uint8)


def extremes(width, height, seed=0):
    """RGBA of codes at and beside the ends of the range, where 16-bit arithmetic would overflow."""
    rng = np.random.default_rng(seed)
    texels = rng.choice(np.uint8([0, 0, 1, 254, 255, 255]), (height, width, 4))
    greys = rng.random(height // 4 + 1).repeat(4)[:height] < 0.3
    texels[greys] = texels[greys, :, :1]
    texels[:, width // 2:, 3] = 255
    return texels


def solid(width, height, texel):
    return np.full((height, width, len(texel)), texel, np.uint8)


def clouds(rng, width, height):
    """Smooth noise of unit variance."""
    frequency = np.hypot(np.fft.fftfreq(height)[:, None], np.fft.fftfreq(width))
    field = np.fft.ifft2(np.fft.fft2(rng.normal(size=(height, width))) / (frequency + 0.01)**2)
    return (field.real - field.real.mean()) / max(field.real.std(), 1e-9)


def scene(width, height, alpha=False, seed=0):
    """RGBA: patches of colour with hard edges under soft shading, as in a real texture."""
    rng = np.random.default_rng(seed)
    patches = np.digitize(clouds(rng, width, height), [-1, 0, 0.8])
    tint = np.dstack([clouds(rng, width, height) for _ in range(3)])
    color = rng.uniform(40, 215, (4, 3))[patches] + 25 * clouds(rng, width, height)[..., None]
    opacity = 170 + 110 * clouds(rng, width, height) if alpha else np.full((height, width), 255)
    return np.dstack([color + 5 * tint, opacity]).round().clip(0, 255).astype(np.uint8)


def saved(texels, kind="PNG", **options):
    """The bytes of an image file, written by Pillow."""
    file = io.BytesIO()
    image = texels if isinstance(texels, Image.Image) else Image.fromarray(texels)
    image.save(file, kind, **options)
    return file.getvalue()


def normal_map(slopes):
    """As RGB."""
    vectors = np.dstack([slopes, np.ones(slopes.shape[:2])])
    vectors /= np.linalg.norm(vectors, axis=2, keepdims=True)
    return (127.5 * (vectors + 1)).round().astype(np.uint8)


def bumps(width, height):
    return normal_map(np.random.default_rng(0).normal(0, 0.3, (height, width, 2)))


def hills(width, height):
    """Steep, and smooth within a block."""
    slopes = np.dstack(np.gradient(clouds(np.random.default_rng(0), width, height)))
    return normal_map(slopes / slopes.std())
