"""Decoding PNG files on one thread, beside stb_image."""
import ctypes

from PIL import Image

from benchmarks.common import best_times, image_sets, linked


class File(ctypes.Structure):
    _fields_ = [("data", ctypes.c_char_p), ("size", ctypes.c_size_t)]


def report(options):
    print("| PNG files | kiln Mpx/s | stb_image | Speed |")
    print("|---|---|---|---|")
    for name, paths in image_sets(options.corpus).items():
        files = [File(path.read_bytes(), path.stat().st_size) for path in paths]
        times = [best_times([linked("decode_with_kiln", file), linked("decode_with_stb", file)],
                            options.rounds) for file in files]
        pixels = sum(width * height for width, height in (Image.open(path).size for path in paths))
        kiln, stb = (pixels / sum(column) / 1e6 for column in zip(*times))
        print(f"| {name} | {kiln:.0f} | {stb:.0f} | {kiln / stb:.1f}x |", flush=True)
