"""Round trips to a listening kilnd through libkiln, on a Unix socket."""
import contextlib
import ctypes
import itertools
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.common import BUILD, KILN, seconds

SMALL_JOBS = 1000


class Library:
    def __init__(self, address):
        self.kiln = ctypes.CDLL(str(BUILD / "client/libkiln.so"))
        self.kiln.kiln_client_new.restype = self.kiln.kiln_job_new.restype = ctypes.c_void_p
        self.client = ctypes.c_void_p(self.kiln.kiln_client_new())
        self.kiln.kiln_client_set(self.client, b"server", address.encode())
        self.kiln.kiln_client_set(self.client, b"reconnect", b"10")

    def bake(self, png, *options):
        job = ctypes.c_void_p(self.kiln.kiln_job_new(b"bake"))
        self.kiln.kiln_job_add_memory(job, png, ctypes.c_size_t(len(png)))
        for name in options:
            self.kiln.kiln_job_set(job, name, b"true")
        if self.kiln.kiln_run(self.client, job) != 0:
            raise SystemExit("a job failed")
        self.kiln.kiln_job_free(job)


@contextlib.contextmanager
def running(*command):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.terminate()


def run_quietly(*command):
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)


def print_row(label, run, count):
    run()
    times = [1e3 * seconds(run) for _ in range(count)]
    print(f"| {label} | {np.median(times):.2f} | {np.percentile(times, 99):.2f} |", flush=True)


def write_pictures(corpus, folder):
    """The corpus's most detailed picture, as PNG files of 64 and of 2048 texels a side."""
    source = Image.open(max(corpus.rglob("*.png"), key=lambda path: path.stat().st_size))
    for side in (64, 2048):
        source.convert("RGB").resize((side, side)).save(folder / f"{side}.png")
    return (folder / "64.png").read_bytes(), (folder / "2048.png").read_bytes()


def measure(corpus, folder, address):
    small, large = write_pictures(corpus, folder)
    library = Library(address)
    endings = (str(number).encode() for number in itertools.count())  # each makes a new input
    print_row("64x64, no cache", lambda: library.bake(small, b"no-cache"), SMALL_JOBS)
    print_row("64x64, a miss", lambda: library.bake(small + next(endings)), SMALL_JOBS)
    print_row("64x64, a hit", lambda: library.bake(small), SMALL_JOBS)
    print_row(f"2048x2048 of {len(large) / 1e6:.1f} MB, a hit", lambda: library.bake(large), 100)
    command = [KILN, "bake", folder / "2048.png", "--server", address, "-o", folder / "a.ktx2"]
    names = (folder / f"new{number}.ktx2" for number in itertools.count())
    print_row("The same as a kiln process, to a new file",
              lambda: run_quietly(*command, "-o", next(names)), 50)
    print_row("The same over an older file", lambda: run_quietly(*command), 50)
    with running(*command, "--resize", "16384", "-q", "best") as long_job:
        time.sleep(1)
        print_row("64x64, a miss, beside a 16384x16384 `best` job",
                  lambda: library.bake(small + next(endings)), SMALL_JOBS)
        if long_job.poll() is not None:
            raise SystemExit("the long job ended too soon")
    library.kiln.kiln_client_free(library.client)


def report(options):
    print("| A PNG to BC7 with mips | Median, ms | 99th percentile |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        address = f"unix:{name}/socket"
        with running(BUILD / "daemon/kilnd", "--listen", address, "--cache-dir", name):
            measure(options.corpus, Path(name), address)
