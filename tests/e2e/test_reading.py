import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from harness import JobError
from pictures import random_codes, saved, scene

# A Radiance picture of 8x2 with runs: each row is red 128, green 64, blue 32, exponent 130.
RADIANCE = (b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 8\n"
            + 2 * bytes([2, 2, 0, 8, 136, 128, 136, 64, 136, 32, 136, 130]))


def level_0(client, data, name="rgba8"):
    return client.bake(data, format=name, mips=1).texels()


def png_chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def plain_png(width, height, depth, color_type, rows, extra=b""):
    return (b"\x89PNG\r\n\x1a\n"
            + png_chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, depth, color_type, 0, 0, 0))
            + extra + png_chunk(b"IDAT", zlib.compress(rows)) + png_chunk(b"IEND", b""))


@pytest.mark.parametrize("kind, mode, options", [
    *[("PNG", mode, {}) for mode in ("1", "L", "LA", "P", "RGB", "RGBA")],
    ("PNG", "L", {"transparency": 100}), ("TGA", "RGBA", {}), ("TGA", "L", {}),
    ("TGA", "RGB", {"compression": "tga_rle"}), ("BMP", "RGB", {}), ("GIF", "P", {}),
    ("PPM", "RGB", {}), ("PPM", "L", {})])
@pytest.mark.parametrize("width, height", [(1, 1), (37, 21)])
def test_files_read_as_in_pillow(client, kind, mode, options, width, height):
    image = Image.fromarray(scene(width, height, alpha="A" in mode))
    data = saved(image.convert(mode) if "A" in mode else image.convert("RGB").convert(mode), kind,
                 **options)
    assert (level_0(client, data) == np.asarray(Image.open(io.BytesIO(data)).convert("RGBA"))).all()


def test_jpeg_reads_as_in_pillow(client):
    data = saved(scene(40, 24)[..., :3], "JPEG", subsampling=0)
    expected = np.asarray(Image.open(io.BytesIO(data)).convert("RGBA"))
    assert abs(level_0(client, data).astype(int) - expected).max() <= 3


def test_sixteen_bits_are_kept(client):
    data = plain_png(2, 1, 16, 0, b"\0" + struct.pack(">2H", 32896, 0x12FF))
    assert level_0(client, data, "rgba16")[0, :, 0].tolist() == [32896, 0x12FF]
    assert level_0(client, data)[0, :, 0].tolist() == [128, 19]


def test_a_colour_chunk_does_not_change_the_codes(client):
    for chunk in (b"", png_chunk(b"sRGB", b"\0"), png_chunk(b"gAMA", struct.pack(">I", 100000))):
        assert level_0(client, plain_png(1, 1, 8, 0, b"\0\x80", chunk))[0, 0, 0] == 128


def test_hdr_stays_linear_and_is_not_clipped_unasked(client):
    assert (level_0(client, RADIANCE, "rgba32f") == (2, 1, 0.5, 1)).all()
    with pytest.raises(JobError, match="bc6h.*rgba16f"):
        client.run(RADIANCE)


@pytest.mark.parametrize("kind, options", [
    ("PNG", {}), ("TGA", {}), ("TGA", {"compression": "tga_rle"}), ("JPEG", {}), ("BMP", {}),
    ("JPEG", {"progressive": True}), ("PPM", {}), ("GIF", {})])
def test_a_half_saved_file_is_refused(client, kind, options):
    data = saved(random_codes(24, 16, 3), kind, **options)
    for size in range(0, len(data) - 30, 13):  # a TGA's last 26 bytes are optional
        with pytest.raises(JobError, match="^(input|unsupported)"):
            client.run(data[:size])


def test_every_truncation_of_a_radiance_file_is_refused(client):
    for size in range(len(RADIANCE)):
        with pytest.raises(JobError, match="^input"):
            client.run(RADIANCE[:size], format="rgba32f")


@pytest.mark.parametrize("descriptor", [0x00, 0x10, 0x20, 0x30])
def test_a_tga_from_each_corner(client, descriptor):
    data = struct.pack("<3B9x2H2B", 0, 0, 3, 3, 2, 8, descriptor) + bytes(range(6))
    assert (level_0(client, data)[..., 0] == np.asarray(Image.open(io.BytesIO(data)))).all()


def test_a_jpeg_with_a_part_cut_out_is_refused(client):
    """Each row of blocks is one scan's worth of the same 16x8 picture, between restart markers."""
    row = saved(scene(16, 8)[..., 0], "JPEG")
    frame, scan = row.index(b"\xff\xc0"), row.index(b"\xff\xda")
    head = row[:frame + 5] + struct.pack(">H", 24) + row[frame + 7:scan] + b"\xff\xdd\0\4\0\2"
    start, coded, end = row[scan:scan + 10], row[scan + 10:-2], row[-2:]
    two_rows = head + start + coded + b"\xff\xd0" + coded
    whole = level_0(client, two_rows + b"\xff\xd1" + coded + end)
    assert (whole == np.tile(level_0(client, row), (3, 1, 1))).all()
    for damaged in (two_rows + end, head + end):
        with pytest.raises(JobError, match="part of the JPEG is missing"):
            client.run(damaged)


def test_a_psd_is_read_right_or_refused(client):
    def psd(channels, depth):
        return (struct.pack(">4sH6xH2I2H14x", b"8BPS", 1, channels, 1, 1, depth, 3)
                + bytes(range(10, 10 + channels * depth // 8)))

    assert level_0(client, psd(3, 8))[0, 0].tolist() == [10, 11, 12, 255]
    for data in (psd(4, 8), psd(3, 16)):
        with pytest.raises(JobError, match="^unsupported.*PSD"):
            client.run(data)


def test_the_png_readers_own_limit_is_named(client):
    with pytest.raises(JobError, match="^limit.*samples"):
        client.run(plain_png(16400, 16400, 8, 6, b""))


def test_a_damaged_png_is_refused(client):
    data = bytearray(saved(random_codes(16, 16), compress_level=0))
    data[200] ^= 1
    with pytest.raises(JobError, match="checksum"):
        client.run(bytes(data))


def test_a_pnm_of_another_range_is_refused(client):
    with pytest.raises(JobError, match="255, not 15"):
        client.run(b"P5 # a comment\n1 1 15\n\x0f")


@pytest.mark.parametrize("data", [
    plain_png(32769, 1, 8, 0, b""), plain_png(1, 2**31 - 1, 8, 6, b""), b"P6 40000 2 255\n",
    struct.pack("<3B9x2H2B", 0, 0, 2, 65535, 65535, 32, 8)])
def test_a_side_over_the_limit_is_refused_from_the_header(client, data):
    with pytest.raises(JobError, match="^limit.*32768"):
        client.run(data)


@pytest.mark.parametrize("dtype, one", [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
@pytest.mark.parametrize("channels, order", [(1, [0, 0, 0, 4]), (2, [0, 0, 0, 1]),
                                             (3, [0, 1, 2, 4]), (4, [0, 1, 2, 3])])
def test_raw_pixels_of_every_shape(client, dtype, one, channels, order):
    pixels = (np.random.default_rng(0).random((5, 19, 5)) * one).astype(dtype)
    pixels[..., 4] = one
    name = {255: "rgba8", 65535: "rgba16", 1: "rgba32f"}[one]
    assert (level_0(client, pixels[..., :channels], name) == pixels[..., order]).all()


@pytest.mark.parametrize("channels, options, expected", [
    (4, {}, "bc7"), (1, {}, "bc7"), (3, {"usage": "data"}, "bc7"), (1, {"usage": "data"}, "bc4"),
    (3, {"usage": "normal"}, "bc5")])
def test_the_automatic_format(client, channels, options, expected):
    assert client.bake(random_codes(4, 4, channels), **options).name == expected
