"""sRGB mip chains with alpha weights on one thread, beside stb_image_resize."""
import ctypes

import numpy as np

from benchmarks.common import best_times, image_sets, linked, load_rgba


class Chain(ctypes.Structure):
    _fields_ = [("isa", ctypes.c_char_p), ("pixels", ctypes.c_void_p), ("levels", ctypes.c_void_p),
                ("width", ctypes.c_int32), ("height", ctypes.c_int32), ("is_box", ctypes.c_int32)]


def times_of(pixels, name, options):
    levels = np.ones_like(pixels)
    chain = Chain(options.isa, pixels.ctypes.data, levels.ctypes.data, *pixels.shape[1::-1],
                  name == "box")
    return best_times([linked("halve_with_kiln", chain), linked("halve_with_stb", chain)],
                      options.rounds)


def report(options):
    print("| Mips | Filter | kiln Mpx/s | stb_image_resize | Speed |")
    print("|---|---|---|---|---|")
    for folder, paths in image_sets(options.corpus).items():
        pictures = [load_rgba(path) for path in paths]
        count = sum(pixels.size // 4 for pixels in pictures)
        for name in ("box", "mitchell"):
            times = [times_of(pixels, name, options) for pixels in pictures]
            kiln, stb = (count / sum(column) / 1e6 for column in zip(*times))
            print(f"| {folder} | {name} | {kiln:.0f} | {stb:.1f} | {kiln / stb:.1f}x |", flush=True)
