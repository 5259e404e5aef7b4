"""Scores for a decoded picture."""
import numpy as np


def psnr(decoded, source, channels=4):
    """Over the 8-bit codes of the first `channels`. Alpha counts only if the source has any."""
    if channels == 4 and (source[..., 3] == 255).all():
        channels = 3
    difference = decoded[..., :channels].astype(np.float64) - source[..., :channels]
    return float(10 * np.log10(255**2 / max(np.square(difference).mean(), 1e-12)))
