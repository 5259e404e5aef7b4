"""Inputs for the fuzzers to start from. As a program: fuzz_seeds.py TARGET FOLDER."""
import json
import sys
import zlib
from pathlib import Path

from PIL import Image

from cache_entries import entry
from graphs import EVERYTHING, graph, node
from harness import describe_input, frame
from image_files import png_chunk
from outside.containers import ETC_FORMATS, FORMATS, SPECIAL_FORMATS
from pictures import random_codes, saved, scene
from texture_files import dds, ktx, ktx2


def header(kind, *sources, **options):
    return {"type": "submit", "id": 1, "kind": kind,
            "options": {name.replace("_", "-"): value for name, value in options.items()},
            "inputs": [describe_input(source)[0] for source in sources]}


def jobs():
    small = scene(6, 6, alpha=True)
    return [
        *[header("bake", small, format=name, quality="fast")
          for name in FORMATS | SPECIAL_FORMATS | ETC_FORMATS],
        *[header("bake", small, format="astc5x4", container=name) for name in ("ktx", "astc")],
        header("bake", small, resize="9x5", filter="lanczos", wrap="repeat,border", zstd=3, rdo=1),
        header("bake", small, bleed=True, alpha_coverage=0.5, flip_y=True, container="dds"),
        header("bake", small, small, pack="1.r,-2.g", renormalize=True, container="png"),
        header("bake", *6 * [small[:2, :2]], shape="cube", usage="normal", layout="normal"),
        header("bake", small, small[:3, :3], input_levels="all", swizzle="bgra", weights="1,2,3"),
        header("bake", *2 * [small.astype("f4")], shape="volume", max_size=4, pow2=True, mips=2),
        header("bake", small, small, normal_map="last-input", roughness="g", priority="low"),
        header("sat", small, center=True), header("sat", small, small, shape="array", modulo=True),
        header("compare", small, small, min_psnr=3), header("info", small),
        header("noise", size="7x5", type="cellular", octaves=3, ramp="0:000,1:f80", tile=True),
        header("noise", size="3x3x3", type="simplex", warp=2, offset="1,2,3", seed=5, scale=2),
        header("noise", size=4, frames=2, type="marble", lacunarity=1.5, gain=0.4, vector=True),
        header("derive", small, map="cone", relaxed=True, wrap="repeat", invert=True),
        header("derive", small, map="sdf", spread=30, threshold=0.3, resize="3x2", channel="g"),
        header("derive", small, map="horizon", radius=3, directions=4, strength=9),
        header("env", small, to="latlong", size=8), header("env", small[:3], to="cross"),
        header("atlas", small, small[:2], gutter=2, align=2, format="rgba8", wrap="mirror"),
        header("preview", small, max_size=9, exposure=1),
        header("preview", small, small, scene="sphere", size=5, height="last-input", tiles=2,
               sampler="ewa", lod_bias=1, view="10,20", light="3,4", projection="cube"),
        {**header("bake"), "type": "lookup", "inputs": [{"size": 5, "sha256": 64 * "a"}]}]


def stored_png(depth, color_type, channels, interlaced):
    """Its rows are not compressed, so a mutation reaches them as it is."""
    rows = bytes([1, *range(channels * depth // 8 or 1)])
    return (b"\x89PNG\r\n\x1a\n"
            + png_chunk(b"IHDR",
                        bytes([0, 0, 0, 1, 0, 0, 0, 1, depth, color_type, 0, 0, interlaced]))
            + png_chunk(b"IDAT", zlib.compress(rows, 0)) + png_chunk(b"IEND", b""))


def images():
    picture = Image.fromarray(scene(9, 5, alpha=True))
    kinds = {"PNG": "1 L LA P RGB RGBA", "TGA": "L P RGB RGBA", "BMP": "1 L P RGB RGBA",
             "PPM": "1 L RGB", "JPEG": "L RGB CMYK", "GIF": "P"}
    blocks = random_codes(16, 16).tobytes()
    psd = b"8BPS\0\1" + bytes(6) + b"\0\4\0\0\0\2\0\0\0\2\0\x08\0\3" + bytes(13)
    return [
        *[saved(picture.convert(mode if "A" in mode else "RGB").convert(mode), kind,
                compress_level=0)
          for kind, modes in kinds.items() for mode in modes.split()],
        saved(picture, "TGA", compression="tga_rle"), stored_png(16, 6, 4, 1),
        stored_png(2, 0, 1, 0),
        psd + b"\0" + blocks[:16], psd + b"\1" + 8 * b"\0\2" + 8 * b"\xff\x40",
        b"P2 2 1 9 3 4", b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n" + blocks[:8],
        ktx((0x1401, 1, 0x1907, 0x1907, 0x1907), 2, 2, [blocks[:16], blocks[:4]]),
        ktx((0, 1, 0, 0x9278, 0x1908), 4, 4, [blocks[:16]]),
        *[bytes.fromhex(f"13aba15c {sides}01 010000 010000 010000 {start}") + blocks[:12]
          for sides, start in (("0404", "42020100"), ("0c0c", "53080010"), ("0606", "fcfdffff"))],
        *[dds(5, 5, blocks, dxgi=number, levels=2) for number in (2, 26, 71, 77, 84, 95, 98)],
        dds(2, 2, blocks, masks=(0x41, 16, 0xF00, 0xF0, 0xF, 0xF000), depth=2, caps2=0x200000),
        *[ktx2(37, 2, 2, [blocks[:16], blocks[:4]], scheme=scheme,
               keys={"KTXorientation": "ru", "KTXswizzle": "bgra"}) for scheme in (0, 2, 3)]]


def seeds(target):
    if target == "frame":
        hello = frame({"type": "hello", "protocol": 1, "capabilities": ["lookup"]})
        return [hello + frame(job, b"abc") for job in jobs()[-4:]]
    if target == "entry":
        return [entry(bytes(range(32)), b"result", b'{"width":4}')]
    if target == "graph":
        small = graph(a=node("image", index=0, wrap="clamp"), b=node("add", a="a", b=[1, 2, 3]))
        return [json.dumps(each).encode(code) for each in (EVERYTHING, small)
                for code in ("utf-8", "utf-16")]
    return images() if target == "image" else [json.dumps(job).encode() for job in jobs()]


def write_seeds(target, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for number, data in enumerate(seeds(target)):
        (folder / f"seed{number}").write_bytes(data)


if __name__ == "__main__":
    write_seeds(sys.argv[1], Path(sys.argv[2]))
