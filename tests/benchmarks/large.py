"""Time and memory of whole processes, for ever larger PNG files to BC7 with mips."""
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.common import KILN, image_sets, load_rgba


def family(pid):
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return [pid, *(member for child in children for member in family(child))]


def peak_bytes(pid):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return sum(1024 * int(line.split()[1]) for line in lines if line.startswith("VmHWM"))


def measure(*command):
    """Seconds, and the sum of each process's own peak, which no moment's total can exceed."""
    peaks = {}
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            try:
                for pid in family(process.pid):
                    peaks[pid] = max(peaks.get(pid, 0), peak_bytes(pid))
            except OSError:
                pass  # a process has just ended
            time.sleep(0.004)
    if process.returncode:
        raise SystemExit("the bake failed")
    return time.perf_counter() - start, sum(peaks.values())


def report(options):
    tile = load_rgba(next(iter(image_sets(options.corpus).values()))[0])
    print("| Side | PNG | Seconds | ns a texel | Peak memory, in decoded sources |")
    print("|---|---|---|---|---|")
    for side, level in [(2048, 1), (4096, 1), (8192, 1), (8192, 0), (16384, 1)]:
        with tempfile.TemporaryDirectory() as folder:
            pixels = np.tile(tile, (side // len(tile) + 1, side // tile.shape[1] + 1, 1))
            Image.fromarray(pixels[:side, :side]).save(f"{folder}/a.png", compress_level=level)
            del pixels
            seconds, peak = measure(KILN, "bake", f"{folder}/a.png", "-o", f"{folder}/a.ktx2")
        print(f"| {side} | {'compressed' if level else 'stored'} | {seconds:.2f} "
              f"| {seconds * 1e9 / side**2:.1f} | {peak / (4 * side**2):.2f} |", flush=True)
