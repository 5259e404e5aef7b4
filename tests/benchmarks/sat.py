"""Summed-area tables on one thread, into memory that is already mapped, beside OpenCV."""
import ctypes

import cv2
import numpy as np

from benchmarks.common import best_times, linked, seconds

SIDE = 4096


class Summing(ctypes.Structure):
    _fields_ = [("isa", ctypes.c_char_p), ("texels", ctypes.c_void_p), ("table", ctypes.c_void_p),
                ("side", ctypes.c_int32), ("channels", ctypes.c_int32)]


def report(options):
    cv2.setNumThreads(1)
    print("| 4096x4096, 8 to 32 bits | kiln Mpx/s | OpenCV | Filling the output | Speed |")
    print("|---|---|---|---|---|")
    for channels in (1, 4):
        texels = np.random.default_rng(0).integers(0, 256, (SIDE, SIDE, channels), np.uint8)
        ours = np.ones((SIDE, SIDE, channels), np.int32)
        theirs = np.ones((SIDE + 1, SIDE + 1, channels), np.int32)
        filled = np.ones_like(ours)
        job = Summing(options.isa, texels.ctypes.data, ours.ctypes.data, SIDE, channels)
        times = best_times([linked("sum_with_kiln", job),
                            lambda: seconds(lambda: cv2.integral(texels, theirs, cv2.CV_32S)),
                            lambda: seconds(lambda: filled.fill(7))], 3 * options.rounds)
        assert (ours == theirs[1:, 1:]).all()
        kiln, opencv, fill = (SIDE**2 / time / 1e6 for time in times)
        print(f"| {channels} channel{'s' * (channels > 1)} | {kiln:.0f} | {opencv:.0f} | "
              f"{fill:.0f} | {kiln / opencv:.2f}x |", flush=True)
