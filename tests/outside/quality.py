"""Scores for a decoded picture."""
import numpy as np


def psnr(decoded, source, channels=4):
    """Over the 8-bit codes of the first `channels`. Alpha counts only if the source has any."""
    if channels == 4 and (source[..., 3] == 255).all():
        channels = 3
    difference = decoded[..., :channels].astype(np.float64) - source[..., :channels]
    return float(10 * np.log10(255**2 / max(np.square(difference).mean(), 1e-12)))


def ssim(first, second):
    """Wang et al.'s mean structural similarity, over all channels, of values from 0 to 1."""
    bell = np.exp(-np.arange(-5, 6)**2 / (2 * 1.5**2))

    def mean(picture):
        windows = np.lib.stride_tricks.sliding_window_view(picture, (11, 11), (0, 1))
        return windows @ bell @ bell / bell.sum()**2

    x, y = mean(first), mean(second)
    variances = mean(first**2) - x**2 + mean(second**2) - y**2
    covariance = mean(first * second) - x * y
    return ((2 * x * y + 0.01**2) * (2 * covariance + 0.03**2)
            / ((x**2 + y**2 + 0.01**2) * (variances + 0.03**2))).mean()


def hdr_psnr(decoded, source):
    """Of log2(1 + x) over the colours, with a peak of 16."""
    first, second = (np.log2(1 + x[..., :3].astype(np.float64).clip(0, 65504))
                     for x in (decoded, source))
    return float(10 * np.log10(16**2 / np.square(first - second).mean()))


def unit_vectors(codes):
    """Of three channels, or of two with z rebuilt."""
    vectors = codes / 127.5 - 1
    if codes.shape[-1] == 2:
        vectors = np.dstack([vectors, np.sqrt((1 - np.square(vectors).sum(axis=-1)).clip(0))])
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def angles_between(decoded, source):
    """Of two normal maps, in degrees."""
    cosines = (unit_vectors(decoded) * unit_vectors(source)).sum(axis=-1)
    return np.degrees(np.arccos(cosines.clip(-1, 1)))


def rms_angle(decoded, source):
    return np.sqrt(np.square(angles_between(decoded, source)).mean())
