"""A project's textures as one folder bake: how busy the cores are, and a run with nothing to do."""
import os
import resource
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.common import KILN, seconds

MIXED = {"sides": [32, 64, 128, 256, 512, 1024], "shares": [0.15, 0.25, 0.25, 0.2, 0.12, 0.03]}
SMALL = {"sides": [32, 64], "shares": [0.5, 0.5]}
FILES_A_FOLDER = 100


def make_project(folder, corpus, count, sides, shares):
    rng = np.random.default_rng(0)
    sources = [Image.open(path).convert("RGB") for path in sorted(corpus.rglob("*.png"))]
    for index in range(count):
        source, side = sources[index % len(sources)], rng.choice(sides, p=shares)
        x, y = (rng.integers(max(extent - side, 0) + 1) for extent in source.size)
        crop = source.crop((x, y, min(x + side, source.width), min(y + side, source.height)))
        ending = rng.choice(["png"] * 3 + ["tga", "jpg"])
        path = folder / f"{index // FILES_A_FOLDER}/{index}.{ending}"
        path.parent.mkdir(parents=True, exist_ok=True)
        crop.save(path)


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(corpus, count, kind, sizes):
    with tempfile.TemporaryDirectory() as folder:
        make_project(Path(folder, "art"), corpus, count, **sizes)
        os.sync()

        def bake():
            subprocess.run([KILN, "bake", "art", "-o", "out", "--server", "none"], cwd=folder,
                           check=True, stdout=subprocess.DEVNULL)
        before = processor_seconds()
        first = seconds(bake)
        busy = (processor_seconds() - before) / first / len(os.sched_getaffinity(0))
        idle = statistics.median(seconds(bake) for _ in range(5))
        for path in Path(folder).rglob("*.*"):
            path.touch()
        time.sleep(0.1)
        print(f"| {count} {kind} | {first:.2f} s | {busy:.0%} | {idle:.3f} s | "
              f"{seconds(bake):.2f} s |")


def report(options):
    print("| Textures | First run | Cores busy | Nothing changed | All touched |")
    print("|---|---|---|---|---|")
    measure(options.corpus, 2000, "mixed", MIXED)
    measure(options.corpus, 20000, "small", SMALL)
