"""tests/harness, on every instruction set here, on Vulkan, and on NEON under qemu."""
from harness import BUILD, IS_SANITIZED, ISAS, ROOT, VALIDATION, assert_validation_silent, run

# Each type of noise in two shapes; or once, under the slow sanitizers.
HARNESS_SEEDS = 11 if IS_SANITIZED else 22


def words_after(label, output):
    return [line.split(" ", 1)[1] for line in output.splitlines() if line.startswith(label + " ")]


def test_the_kernel_harness_here_and_on_neon():
    here = run(BUILD / "tests/kernel-harness", HARNESS_SEEDS, env=VALIDATION)
    assert here.returncode == 0, here.stderr
    assert_validation_silent(here.stdout)
    *cpus, device = words_after("backend", here.stdout)
    assert cpus == [f"cpu {isa}" for isa in ISAS] and device.startswith("vulkan")
    if IS_SANITIZED:
        return  # there is one build for NEON, which the other run has checked

    neon = run("qemu-aarch64", ROOT / "build/neon/tests/kernel-harness", HARNESS_SEEDS)
    assert neon.returncode == 0, neon.stderr
    assert words_after("backend", neon.stdout) == ["cpu neon"]
    assert words_after("kernel", neon.stdout) == words_after("kernel", here.stdout) != []
