"""DDS and KTX2 files as other programs write them, put together from the specifications."""
import struct
import subprocess
import zlib


def dds(width, height, data, *, dxgi=None, fourcc=b"DX10", masks=None, levels=0, depth=0, layers=1,
        flags=0x1007, pitch=0, caps2=0, misc=0, alpha_mode=0):
    """`masks` is a legacy header's flags, bits and four masks."""
    pixels = struct.pack("<I4x5I", *masks) if masks else struct.pack("<I4s20x", 4, fourcc)
    header = struct.pack("<4s7I44xI28s2I12x", b"DDS ", 124, flags, height, width, pitch, depth,
                         levels, 32, pixels, 0x1000, caps2)
    if dxgi is not None:
        header += struct.pack("<5I", dxgi, 4 if depth else 3, misc, layers, alpha_mode)
    return header + bytes(data)


def compress(data, scheme):
    if scheme == 2:
        return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout
    return zlib.compress(data) if scheme == 3 else data


def ktx2(vulkan, width, height, levels, *, depth=0, layers=0, faces=1, scheme=0, keys=None):
    pairs = [f"{key}\0{value}\0".encode() for key, value in (keys or {}).items()]
    key_data = b"".join(struct.pack("<I", len(pair)) + pair + bytes(-len(pair) % 4)
                        for pair in pairs)
    keys_at = 80 + 24 * len(levels)
    index, body = b"", b""
    for level in map(bytes, levels):
        packed = compress(level, scheme)
        index += struct.pack("<3Q", keys_at + len(key_data) + len(body), len(packed), len(level))
        body += packed
    header = struct.pack("<13I16x", vulkan, 1, width, height, depth, layers, faces, len(levels),
                         scheme, 0, 0, keys_at, len(key_data))
    return bytes.fromhex("ab4b5458203230bb0d0a1a0a") + header + index + key_data + body


def ktx(gl, width, height, levels, keys=b"", order="<"):
    header = struct.pack(order + "13I", 0x04030201, *gl, width, height, 0, 0, 1, len(levels),
                         len(keys))
    return (b"\xabKTX 11\xbb\r\n\x1a\n" + header + keys
            + b"".join(struct.pack("<I", len(level)) + level for level in levels))
