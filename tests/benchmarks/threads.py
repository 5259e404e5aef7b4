"""How much faster the block encoders are on two threads than on one."""
import numpy as np

from benchmarks.blocks import QUALITIES, load_for, sets_for
from benchmarks.common import best_times
from benchmarks.contenders import PEERS, kiln

SIDE = 4096


def mosaic(pictures):
    """Strips of the pictures in turn, each repeated to the full width."""
    strips = [np.tile(texels, (1, -(-SIDE // texels.shape[1]), 1))[:, :SIDE] for texels in pictures]
    return np.resize(np.vstack(strips), (SIDE, SIDE, 4))


def speed_up(name, texels, quality, options):
    one, two = best_times([kiln(options.isa, threads, quality=quality)(name, texels, None)
                           for threads in (1, 2)], options.rounds)
    return one / two


def report(options):
    print("| Format | " + " | ".join(QUALITIES) + " |\n" + "|---" * 5 + "|")
    for name in options.format or PEERS:
        if paths := sum(sets_for(name, options.corpus).values(), []):
            texels = mosaic([load_for(name, path) for path in paths])
            print(f"| {name} | " + " | ".join(f"{speed_up(name, texels, quality, options):.2f}x"
                                              for quality in QUALITIES) + " |", flush=True)
