"""Strict readers for KTX2, KTX and DDS, written from their specifications."""
import collections
import math
import struct
import subprocess

import numpy as np

from outside.mesa import ASTC_BLOCKS, GL_FORMATS, SRGB_GL_FORMATS, decode_blocks

Format = collections.namedtuple("Format", "channels unit_bytes dtype vulkan dxgi block",
                                defaults=[(4, 4)])

# The numbers are VkFormat and DXGI_FORMAT values: linear, then sRGB where there is one.
FORMATS = {
    "bc1": Format(3, 8, None, (131, 132), (71, 72)),
    "bc2": Format(4, 16, None, (135, 136), (74, 75)),
    "bc3": Format(4, 16, None, (137, 138), (77, 78)),
    "bc4": Format(1, 8, None, (139,), (80,)),
    "bc5": Format(2, 16, None, (141,), (83,)),
    "bc7": Format(4, 16, None, (145, 146), (98, 99)),
    "r8": Format(1, 1, "u1", (9, 15), (61,)),
    "rg8": Format(2, 2, "u1", (16, 22), (49,)),
    "rgba8": Format(4, 4, "u1", (37, 43), (28, 29)),
    "r16": Format(1, 2, "u2", (70,), (56,)),
    "rg16": Format(2, 4, "u2", (77,), (35,)),
    "rgba16": Format(4, 8, "u2", (91,), (11,)),
    "r16f": Format(1, 2, "f2", (76,), (54,)),
    "rg16f": Format(2, 4, "f2", (83,), (34,)),
    "rgba16f": Format(4, 8, "f2", (97,), (10,)),
    "r32f": Format(1, 4, "f4", (100,), (41,)),
    "rg32f": Format(2, 8, "f4", (103,), (16,)),
    "rgba32f": Format(4, 16, "f4", (109,), (2,)),
}
# These do not give back just the source's codes.
SPECIAL_FORMATS = {
    "bc1a": Format(4, 8, None, (133, 134), (71, 72)),
    "bc4s": Format(1, 8, None, (140,), (81,)),
    "bc5s": Format(2, 16, None, (142,), (84,)),
    "bc6h": Format(3, 16, None, (143,), (95,)),
    "bc6hs": Format(3, 16, None, (144,), (96,)),
}
# DDS has none of these. ETC1 comes after ETC2, whose numbers it borrows.
ETC_FORMATS = {
    "etc2": Format(3, 8, None, (147, 148), ()),
    "etc1": Format(3, 8, None, (147, 148), ()),
    "etc2a1": Format(4, 8, None, (149, 150), ()),
    "etc2a": Format(4, 16, None, (151, 152), ()),
    "eac-r": Format(1, 8, None, (153,), ()),
    "eac-rs": Format(1, 8, None, (154,), ()),
    "eac-rg": Format(2, 16, None, (155,), ()),
    "eac-rgs": Format(2, 16, None, (156,), ()),
}
ASTC_FORMATS = {name: Format(4, 16, None, (157 + 2 * index, 158 + 2 * index), (), block)
                for index, (name, block) in enumerate(ASTC_BLOCKS.items())}
SUM_FORMATS = {
    "r32ui": Format(1, 4, "u4", (98,), (42,)),
    "rg32ui": Format(2, 8, "u4", (101,), (17,)),
    "rgba32ui": Format(4, 16, "u4", (107,), (3,)),
    "r64ui": Format(1, 8, "u8", (110,), ()),
    "rgba64ui": Format(4, 32, "u8", (119,), ()),
}
ALL_FORMATS = FORMATS | SPECIAL_FORMATS | ETC_FORMATS | ASTC_FORMATS | SUM_FORMATS
BLOCK_FORMATS = [name for name, about in FORMATS.items() if not about.dtype]


class Texture:
    """`images[level][index]` has the bytes of one layer or face, with all its slices."""

    def set_format(self, api, number):
        self.name, self.format = next(pair for pair in ALL_FORMATS.items()
                                      if number in getattr(pair[1], api))
        self.srgb_format = getattr(self.format, api).index(number) == 1

    def extent(self, level):
        return [max(1, side >> level) for side in (self.width, self.height, self.depth)]

    def image_bytes(self, level):
        width, height, depth = self.extent(level)
        across, down = (1, 1) if self.format.dtype else self.format.block
        return math.ceil(width / across) * math.ceil(height / down) * depth * self.format.unit_bytes

    def texels(self, level=0, index=0):
        """[row, column, channel], or for a volume [slice, row, column, channel]."""
        width, height, depth = self.extent(level)
        slices = np.frombuffer(self.images[level][index], np.uint8).reshape(depth, -1)
        if self.format.dtype:
            texels = slices.view(self.format.dtype).reshape(depth, height, width, -1)
        else:
            texels = np.stack([decode_blocks(self.name, part, width, height) for part in slices])
        return texels[slice(None) if self.depth else 0, ..., :self.format.channels]

    def chain(self, index=0):
        return [self.texels(level, index) for level in range(len(self.images))]


class Ktx2(Texture):
    def __init__(self, data):
        assert data[:12] == bytes.fromhex("ab4b5458203230bb0d0a1a0a")
        (number, self.type_size, self.width, self.height, self.depth, self.layers, self.faces,
         levels, self.scheme, dfd_at, dfd_size, keys_at, keys_size,
         *global_data) = struct.unpack_from(
            "<13I2Q", data, 12)
        assert self.scheme in (0, 2) and global_data == [0, 0]
        assert dfd_at == 80 + 24 * levels and keys_at == dfd_at + dfd_size
        self.set_format("vulkan", number)
        self.descriptor = data[dfd_at:keys_at]
        self.keys = dict(read_keys(data[keys_at:keys_at + keys_size]))
        self.images = [None] * levels
        end = keys_at + keys_size
        for level in reversed(range(levels)):
            end = self.read_level(data, level, end)
        assert end == len(data)

    def read_level(self, data, level, previous_end):
        at, size, plain_size = struct.unpack_from("<3Q", data, 80 + 24 * level)
        alignment = 1 if self.scheme else math.lcm(self.format.unit_bytes, 4)
        assert at == math.ceil(previous_end / alignment) * alignment
        assert not any(data[previous_end:at])
        step = self.image_bytes(level)
        plain = data[at:at + size]
        if self.scheme:
            plain = subprocess.run(["zstd", "-d"], input=plain, capture_output=True,
                                   check=True).stdout
        assert len(plain) == plain_size == step * max(1, self.layers) * self.faces
        self.images[level] = [plain[start:start + step] for start in range(0, plain_size, step)]
        return at + size


def read_keys(data):
    while data:
        size = int.from_bytes(data[:4], "little")
        key, value = data[4:4 + size].split(b"\0", 1)
        yield key.decode(), value.removesuffix(b"\0").decode()
        data = data[4 + math.ceil(size / 4) * 4:]


class Ktx(Texture):
    """Version 1."""

    DTYPES = {0x1401: "u1", 0x1403: "u2", 0x140B: "f2", 0x1406: "f4"}
    CHANNELS = {0x1903: 1, 0x8227: 2, 0x1907: 3, 0x1908: 4}

    def __init__(self, data):
        assert data[:16] == bytes.fromhex("ab4b5458203131bb0d0a1a0a01020304")
        (self.type, type_size, self.layout, self.internal, base, self.width, self.height,
         self.depth, self.layers, self.faces, levels,
         keys_size) = struct.unpack_from("<12I", data, 16)
        self.name = self.find_name()
        self.format = ALL_FORMATS[self.name]
        assert type_size == np.dtype(self.format.dtype or "u1").itemsize
        assert self.CHANNELS[base] == self.format.channels
        assert self.layout == (base if self.type else 0)
        self.keys = dict(read_keys(data[64:64 + keys_size]))
        self.images = []
        at = 64 + keys_size
        for level in range(levels):
            at = self.read_level(data, level, at)
        assert at == len(data)

    def find_name(self):
        if self.type:
            wanted = (self.DTYPES[self.type], self.CHANNELS[self.layout])
            return next(name for name, about in FORMATS.items()
                        if (about.dtype, about.channels) == wanted)
        self.srgb_format = self.internal in SRGB_GL_FORMATS.values()
        numbers = SRGB_GL_FORMATS if self.srgb_format else GL_FORMATS | {"etc1": 0x8D64}
        return next(name for name, number in numbers.items() if number == self.internal)

    def read_level(self, data, level, at):
        count = max(1, self.layers) * self.faces
        size = int.from_bytes(data[at:at + 4], "little") * (1 if self.layers else self.faces)
        row = self.extent(level)[0] * self.format.unit_bytes if self.type else 4
        rows = np.frombuffer(data, np.uint8, size, at + 4).reshape(-1, math.ceil(row / 4) * 4)
        assert not rows[:, row:].any()
        images = rows[:, :row].reshape(count, self.image_bytes(level))
        self.images.append([image.tobytes() for image in images])
        return at + 4 + size


class Dds(Texture):
    """With the DX10 header."""

    def __init__(self, data):
        assert data[:8] == b"DDS \x7c\0\0\0" and data[84:88] == b"DX10"
        self.flags, self.height, self.width, self.linear_size, self.depth, levels = (
            struct.unpack_from("<6I", data, 8))
        self.caps, self.caps2 = struct.unpack_from("<2I", data, 108)
        (number, dimension, misc, self.layers,
         self.alpha_mode) = struct.unpack_from("<5I", data, 128)
        assert dimension == (4 if self.depth else 3)
        self.faces = 6 if misc & 4 else 1
        self.set_format("dxgi", number)
        self.images = [[] for _ in range(levels)]
        at = 148
        for _ in range(self.layers * self.faces):
            for level, images in enumerate(self.images):
                images.append(data[at:at + self.image_bytes(level)])
                at += self.image_bytes(level)
        assert at == len(data)


def read_texture(data):
    return (Dds if data.startswith(b"DDS ") else Ktx if data[5:7] == b"11" else Ktx2)(data)


def zstd_size(data):
    return len(subprocess.run(["zstd", "-19"], input=bytes(data), capture_output=True,
                              check=True).stdout)
