"""Paths, the corpus, and timing that holds up on a busy machine."""
import ctypes
import time
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build/release"
KILN = BUILD / "client/kiln"


def image_sets(corpus):
    """Each folder of PNG files, by name."""
    folders = [corpus, *sorted(path for path in corpus.iterdir() if path.is_dir())]
    return {folder.name: paths for folder in folders if (paths := sorted(folder.glob("*.png")))}


def load_rgba(path):
    """Cropped to whole blocks, which is all that stb_dxt takes."""
    texels = np.asarray(Image.open(path).convert("RGBA"))
    return texels[:texels.shape[0] & ~3, :texels.shape[1] & ~3].copy()


def seconds(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def linked(name, argument):
    """A function of the benchmark's C module, as one that gives the seconds of a run."""
    function = getattr(ctypes.CDLL(str(BUILD / "tests/libbenchmarks.so")), name)
    function.restype = ctypes.c_bool

    def call():
        if not function(ctypes.byref(argument)):
            raise SystemExit(f"{name} failed; does this CPU have that instruction set?")

    return lambda: seconds(call)


def best_times(contenders, rounds):
    """Each contender returns its own time. They take turns, so that a slow spell hits all."""
    return [min(times) for times in zip(*([run() for run in contenders] for _ in range(rounds)))]
