import argparse
from pathlib import Path

from benchmarks import blocks, large, mips, noise, png, sat, startup

PARTS = {"blocks": blocks, "mips": mips, "sat": sat, "noise": noise, "png": png,
         "large": large, "startup": startup}

parser = argparse.ArgumentParser(prog="tests/bench", description="kiln beside other tools.")
parser.add_argument("corpus", type=Path, help="a folder of PNG files, or of folders of them")
parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
parser.add_argument("--format", choices=blocks.ALL_FORMATS, action="append",
                    help="of the block formats, run just this one")
parser.add_argument("--isa", type=str.encode, help="kiln's instruction set; the widest by default")
parser.add_argument("--rounds", type=int, default=5, help="runs to take the best of")
options = parser.parse_args()
if not any(options.corpus.rglob("*.png")):
    parser.error(f"{options.corpus} holds no PNG file")
for name in options.only or PARTS:
    PARTS[name].report(options)
    print()
