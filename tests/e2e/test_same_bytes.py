"""The promise: one job, one result."""
import contextlib
import hashlib
from pathlib import Path

import numpy as np
import pytest

from harness import BUILD, ROOT, VALIDATION, Daemon, assert_validation_silent, run
from outside.containers import FORMATS
from pictures import random_codes, scene

CPU_FLAGS = set(Path("/proc/cpuinfo").read_text().split())
ISAS = [isa for isa, flag in [("sse2", "sse2"), ("avx2", "avx2"), ("avx512", "avx512vl"),
                              ("neon", "asimd")] if flag in CPU_FLAGS]
HARNESS_SEEDS = 36


@pytest.fixture(scope="module")
def every_machine(daemon):
    """Pairs of a client and the backend to ask it for."""
    with contextlib.ExitStack() as stack:
        machines = [(stack.enter_context(daemon.connect()), "vulkan")]
        for isa in ISAS:
            for threads in (1, 2, 7):
                other = stack.enter_context(Daemon("--threads", threads, env={"KILN_ISA": isa}))
                client = stack.enter_context(other.connect())
                assert client.status()["cpu"] == {"device": isa, "threads": threads}
                machines.append((client, "cpu"))
        yield machines


def assert_one_hash(machines, *sources, **options):
    hashes = {hashlib.sha256(client.run(*sources, backend=backend, **options)).hexdigest()
              for client, backend in machines}
    assert len(hashes) == 1, options


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("width, height", [(1, 1), (27, 6), (64, 64), (301, 515)])
def test_every_format(every_machine, name, width, height):
    assert_one_hash(every_machine, scene(width, height, alpha=True), format=name)


@pytest.mark.parametrize("options", [
    {"usage": "data", "filter": "box"}, {"usage": "normal"}, {"alpha": "ignore"},
    {"alpha": "independent", "wrap": "mirror,repeat"}, {"wrap": "repeat", "container": "dds"}])
@pytest.mark.parametrize("channels", [1, 3, 4])
def test_every_way_to_filter(every_machine, options, channels):
    assert_one_hash(every_machine, random_codes(203, 640, channels), **options)


def test_deep_and_hostile_sources(every_machine):
    bits = np.random.default_rng(1).integers(0, 2**32, (90, 131, 4), np.uint32)
    for name in ("rgba32f", "rgba16f", "rgba16", "bc7"):
        assert_one_hash(every_machine, bits.view(np.float32), format=name)
        assert_one_hash(every_machine, bits.astype(np.uint16), format=name)


def test_an_image_larger_than_the_device_can_bind(client):
    source = np.tile(scene(509, 257), (22, 12, 1))
    assert source.nbytes > 128 << 20
    options = {"format": "bc1", "wrap": "repeat", "filter": "box"}
    assert (client.run(source, backend="vulkan", **options)
            == client.run(source, backend="cpu", **options))


def words_after(label, output):
    return [line.split(" ", 1)[1] for line in output.splitlines() if line.startswith(label + " ")]


def test_the_kernel_harness_here_and_on_neon():
    here = run(BUILD / "tests/kernel-harness", HARNESS_SEEDS, env=VALIDATION)
    assert here.returncode == 0, here.stderr
    assert_validation_silent(here.stdout)
    *cpus, device = words_after("backend", here.stdout)
    assert cpus == [f"cpu {isa}" for isa in ISAS] and device.startswith("vulkan")

    neon = run("qemu-aarch64", ROOT / "build/neon/tests/kernel-harness", HARNESS_SEEDS)
    assert neon.returncode == 0, neon.stderr
    assert words_after("backend", neon.stdout) == ["cpu neon"]
    assert words_after("kernel", neon.stdout) == words_after("kernel", here.stdout) != []
