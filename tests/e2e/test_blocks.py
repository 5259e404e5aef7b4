"""The block encoders, judged by Mesa's decoders."""
import numpy as np
import pytest

from outside.containers import BLOCK_FORMATS, FORMATS
from outside.mesa import decode_blocks
from outside.quality import psnr
from pictures import random_codes, scene, solid

QUALITIES = ["draft", "fast", "normal", "best"]


def as_blocks(texels):
    """One flat 4x4 block for each texel."""
    return np.kron(texels, np.ones((4, 4, 1), np.uint8))


@pytest.mark.parametrize("name, alpha, floor", [
    ("bc1", False, 35.25), ("bc3", True, 36.1), ("bc4", False, 43.4), ("bc5", False, 40.75),
    ("bc7", False, 44.15), ("bc7", True, 37.85)])
@pytest.mark.parametrize("quality", QUALITIES)
def test_psnr(client, name, alpha, floor, quality):
    source = scene(256, 256, alpha)
    decoded = client.bake(source, format=name, quality=quality, mips=1).texels()
    assert psnr(decoded, source, FORMATS[name].channels) > floor


@pytest.mark.parametrize("name", BLOCK_FORMATS)
def test_every_level_holds_its_own_mip(client, name):
    source = scene(150, 70, alpha=True)
    plain = client.bake(source, format="rgba8", usage="data").chain()
    encoded = client.bake(source, format=name, usage="data").chain()
    assert len(encoded) == 8
    for decoded, expected in zip(encoded, plain):
        assert psnr(decoded, expected, FORMATS[name].channels) > 23


def bc7_modes_and_words(texture):
    first_words = np.frombuffer(texture.images[0][0], "<u4")[::4]
    return np.log2(first_words & -first_words).astype(int), first_words


def test_bc7_uses_its_modes(client):
    source = np.vstack([scene(256, 128), scene(256, 128, alpha=True)])
    assert set(bc7_modes_and_words(client.bake(source, format="bc7"))[0]) == {1, 3, 4, 5, 6, 7}


def test_bc7_finds_the_partition_that_a_block_was_made_with(client):
    """Mesa makes the blocks, so this checks the tables of members and anchors against its own."""
    rng = np.random.default_rng(3)
    blocks = rng.integers(0, 256, (64 * 8, 16), np.uint8)
    blocks[:, 0] = 2 | np.arange(len(blocks)) % 64 << 2
    source = decode_blocks("bc7", blocks.tobytes(), 256, 32)
    texture = client.bake(source, format="bc7", mips=1)
    modes, words = bc7_modes_and_words(texture)
    assert set(words[modes == 1] >> 2 & 63) == set(range(64))
    decoded = texture.texels()
    errors = np.square(decoded.astype(float) - source).reshape(8, 4, 64, 4, 4).mean(axis=(1, 3, 4))
    assert np.median(errors, axis=0).max() < 12


@pytest.mark.parametrize("name, tolerance", [("bc1", 2), ("bc3", 2), ("bc4", 0), ("bc5", 0),
                                             ("bc7", 0)])
def test_flat_colours_stay_put(client, name, tolerance):
    greys = np.arange(256, dtype=np.uint8).reshape(1, 256, 1).repeat(4, axis=2)
    colors = np.vstack([greys, random_codes(256, 7), solid(256, 1, (193, 189, 185, 255))])
    source = as_blocks(colors)
    decoded = client.bake(source, format=name, mips=1).texels().astype(int)
    assert abs(decoded - source[..., :decoded.shape[2]]).max() <= tolerance


@pytest.mark.parametrize("name", ["bc3", "bc7"])
@pytest.mark.parametrize("quality", QUALITIES)
@pytest.mark.parametrize("alpha", [0, 255])
def test_blocks_that_are_all_clear_or_all_opaque_stay_so(client, name, quality, alpha):
    source = np.vstack([random_codes(128, 64), scene(128, 128), solid(128, 4, (255,) * 4)])
    source[..., 3] = alpha
    for level in client.bake(source, format=name, quality=quality).chain():
        assert (level[..., 3] == alpha).all()


def test_opaque_bc1_has_no_holes(client):
    columns = np.array([[(0, 0, 0), (255, 0, 0), (0, 255, 0), (128, 128, 0)]], np.uint8)
    source = np.vstack([np.tile(columns, (4, 64, 1)), scene(256, 128)[..., :3],
                        random_codes(256, 64, 3) // 64 + 100, as_blocks(random_codes(64, 8, 3))])
    blocks = client.bake(source, format="bc1", mips=1).images[0][0]
    assert (decode_blocks("bc1a", blocks, 256, len(source))[..., 3] == 255).all()


@pytest.mark.parametrize("name", BLOCK_FORMATS)
def test_part_blocks_have_no_dark_edge(client, name):
    for level in client.bake(solid(27, 6, (255,) * 4), format=name).chain():
        assert (level == 255).all()


@pytest.mark.parametrize("name", BLOCK_FORMATS)
def test_grey_is_encoded_as_the_same_rgb_would_be(client, name):
    grey = scene(75, 41)[..., :1]
    assert client.run(grey, format=name) == client.run(grey.repeat(3, axis=2), format=name)
