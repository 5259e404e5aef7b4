"""The largest PNG to a file with all mips, as a whole process, beside other commands."""
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.common import KILN, seconds
from outside.containers import read_texture
from outside.quality import psnr

# For each of kiln's formats: the container, and a peer's command, which is left out if not on PATH.
PEERS = {
    "bc1": ("dds", "nvcompress -nocuda -fast -bc1 {input} {output}"),
    "bc7": ("dds", "basisu -dds -dds_format BC7 -mipmap -output_file {output} {input}"),
    "astc4x4": ("ktx2", "ktx create --format ASTC_4x4_SRGB_BLOCK --generate-mipmap "
                "--astc-quality fast {input} {output}"),
}


def runner(command, source, output):
    words = [word.format(input=source, output=output) for word in command.split()]

    def run():
        output.unlink(missing_ok=True)
        return seconds(lambda: subprocess.run(words, check=True, capture_output=True))
    return run


def level_0(path):
    """Pillow reads a DDS with the legacy header."""
    if path.suffix == ".dds" and path.read_bytes()[84:88] != b"DX10":
        return np.asarray(Image.open(path).convert("RGB"))
    return read_texture(path.read_bytes()).texels()[..., :3]


def compare(name, source, folder, rounds):
    ending, peer = PEERS[name]
    commands = {peer.partition(" {")[0]: peer} if shutil.which(peer.split()[0]) else {}
    for quality in ("draft", "fast", "normal"):
        commands[f"kiln -q {quality}"] = (f"{KILN} bake {{input}} -o {{output}} -f {name} "
                                          f"-q {quality} --server none --no-cache")
    outputs = [folder / f"{index}.{ending}" for index in range(len(commands))]
    runs = [runner(command, source, output) for command, output in zip(commands.values(), outputs)]
    times = np.array([[run() for run in runs] for _ in range(3 * rounds)])
    texels = np.asarray(Image.open(source).convert("RGB"))
    for label, output, taken in zip(commands, outputs, times.T):
        quality = psnr(level_0(output), texels, 3)
        median = statistics.median(taken)
        print(f"| {name} | `{label}` | {median * 1e3:.0f} ms | {quality:.2f} | "
              f"{statistics.median(times[:, 0]) / median:.1f} |")


def report(options):
    source = max(sorted(options.corpus.rglob("*.png")),
                 key=lambda path: np.prod(Image.open(path).size))
    print(f"{source.name}\n| Format | Command | Median | PSNR | Speed |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in PEERS:
            compare(name, source, Path(folder), options.rounds)
