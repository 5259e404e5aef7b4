"""--rdo beside bc7enc -z: the size after zstd at equal PSNR, and the time."""
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.blocks import score, sets_for
from benchmarks.common import load_rgba
from benchmarks.contenders import PEERS, bc7enc, kiln
from outside.containers import zstd_size

THEIR_LAMBDAS = [0.25, 1, 3]
OUR_LAMBDAS = [0, *(2**(step / 2) for step in range(-8, 15))]
SIDE = 512  # of the middle of each picture, since the peer is slow


class Result(NamedTuple):
    psnr: float
    bits: float  # a texel, after zstd -19
    seconds: float


def middle(texels):
    top, left = (max(size - SIDE, 0) // 8 * 4 for size in texels.shape[:2])
    return texels[top:top + SIDE, left:left + SIDE].copy()


def measure_image(name, texels, make):
    with tempfile.TemporaryDirectory() as folder:
        contender = make(name, texels, Path(folder))
        seconds = contender()
    bits = 32 * zstd_size(contender.blocks) / texels.size
    return score(name, contender.blocks, texels), bits, seconds


def measure(name, pictures, make):
    return Result(*np.mean([measure_image(name, texels, make) for texels in pictures], axis=0))


def at_psnr(curve, psnr):
    """Between the two nearest results, or None if even the first is not that good."""
    scores, bits, seconds = zip(*sorted(curve))
    if psnr > scores[-1]:
        return None
    return Result(psnr, np.interp(psnr, scores, bits), np.interp(psnr, scores, seconds))


def cell(ours, theirs):
    if not ours:
        return "out of reach"
    return f"{ours.bits / theirs.bits - 1:+.1%}, {theirs.seconds / ours.seconds:.0f}x"


def report(options):
    print("| Format | Set | bc7enc -z | dB | Bits a texel | kiln best: size, speed | normal |\n"
          + "|---" * 7 + "|")
    for name in options.format or PEERS:
        for label, paths in sets_for(name, options.corpus).items() if name != "bc6h" else []:
            pictures = [middle(load_rgba(path)) for path in paths]
            curves = [[measure(name, pictures, kiln(options.isa, quality=quality, rdo=value))
                       for value in OUR_LAMBDAS] for quality in ("best", "normal")]
            for value in THEIR_LAMBDAS:
                theirs = measure(name, pictures, bc7enc(f"-z{value} -zt"))
                cells = " | ".join(cell(at_psnr(curve, theirs.psnr), theirs) for curve in curves)
                print(f"| {name} | {label} | {value} | {theirs.psnr:.2f} | {theirs.bits:.2f} | "
                      f"{cells} |", flush=True)
