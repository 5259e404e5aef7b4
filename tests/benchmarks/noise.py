"""Noise as floats on one thread, into memory that is already mapped, beside stb_perlin."""
import ctypes

import numpy as np

from benchmarks.common import best_times, linked

TYPES = ["perlin", "value", "simplex", "cellular"]  # in the order of NoiseType
CASES = [("value", 1), ("perlin", 1), ("simplex", 1), ("cellular", 1), ("perlin", 6)]
SIZES = {"2D": (1024, 0), "3D": (128, 64)}


class Generating(ctypes.Structure):
    _fields_ = [("isa", ctypes.c_char_p), ("values", ctypes.c_void_p),
                *[(name, ctypes.c_int32) for name in ("side", "depth", "type", "octaves", "scale")]]


def report(options):
    print("| Noise | kiln Mpx/s, cells of 64 | Cells of 8 | stb_perlin | Speed |")
    print("|---|---|---|---|---|")
    values = np.ones(1 << 20, np.float32)
    for name, octaves in CASES:
        for label, size in SIZES.items():
            coarse, fine = (Generating(options.isa, values.ctypes.data, *size, TYPES.index(name),
                                       octaves, scale) for scale in (64, 8))
            contenders = [linked("generate_with_kiln", coarse), linked("generate_with_kiln", fine),
                          linked("generate_with_stb", coarse)]
            ours, ours_fine, stb = (values.size / time / 1e6
                                    for time in best_times(contenders, options.rounds))
            # With six octaves of fine cells, most would fade out and cost nothing.
            print(f"| {name}{', 6 octaves' * (octaves > 1)}, {label} | {ours:.0f} | "
                  + (f"{ours_fine:.0f} | " if octaves == 1 else "| ")
                  + (f"{stb:.1f} | {ours / stb:.0f}x |" if name == "perlin" else "| |"), flush=True)
