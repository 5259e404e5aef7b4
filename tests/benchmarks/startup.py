"""A small bake as a whole process: starting kiln and its private daemon, and ending them."""
import statistics
import subprocess
import tempfile

from PIL import Image

from benchmarks.common import KILN, ROOT, seconds

RUNS = 200


def report(options):
    with tempfile.TemporaryDirectory() as folder:
        Image.open(ROOT / "deploy/sample.png").crop((0, 0, 64, 64)).save(f"{folder}/in.png")
        command = [KILN, "bake", f"{folder}/in.png", "-o", f"{folder}/out.ktx2", "--server", "none"]
        times = [seconds(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))
                 for _ in range(RUNS)]
    print(f"64x64 PNG to BC7 with mips, whole process: median {statistics.median(times) * 1e3:.1f}"
          f" ms, slowest of {RUNS} {max(times) * 1e3:.1f} ms")
