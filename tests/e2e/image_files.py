"""What the tests of the image readers share."""
import io
import struct
import zlib

import numpy as np
from PIL import Image

from harness import JobError


def level_0(client, data, name="rgba8"):
    return client.bake(data, format=name, mips=1).texels()


def pillow_rgba(data):
    return np.asarray(Image.open(io.BytesIO(data)).convert("RGBA"))


def png_chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def plain_png(width, height, depth, color_type, rows, extra=b"", interlaced=False):
    header = struct.pack(">2I2B2xB", width, height, depth, color_type, interlaced)
    return (b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", header) + extra
            + png_chunk(b"IDAT", zlib.compress(rows)) + png_chunk(b"IEND", b""))


def assert_survives_damage(client, data):
    """One bit is flipped at a time, so that sizes stay small. Some of that must be noticed."""
    rng = np.random.default_rng(0)
    refusals = 0
    for at in [*range(min(len(data), 40)), *rng.integers(len(data), size=120)]:
        damaged = bytearray(data)
        damaged[at] ^= 1 << rng.integers(4)
        try:
            client.run(bytes(damaged), format="rgba16f", mips=1)
        except JobError as error:
            assert str(error).startswith(("input", "unsupported", "limit")), (at, error)
            refusals += 1
    assert refusals > 0
