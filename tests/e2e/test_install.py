"""What `meson install` gives, used from a place that it was not configured for."""
import json

import pytest

from harness import BUILD, ROOT, run
from outside.containers import read_texture
from pictures import saved, scene


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    destination = tmp_path_factory.mktemp("installed")
    run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", destination, check=True)
    return destination / "usr/local"


def find(prefix, name):
    return next(prefix.rglob(name))


def compile_example(prefix, name):
    flags = run("pkg-config", "--cflags", "--libs", f"--define-variable=prefix={prefix}", "kiln",
                env={"PKG_CONFIG_PATH": str(find(prefix, "kiln.pc").parent)}, check=True).stdout
    sanitizers = ["-fsanitize=address,undefined"] if BUILD.name == "sanitize" else []
    run("gcc", "-std=c11", "-Wall", "-Wpedantic", "-Werror", *sanitizers, "-o", prefix / name,
        ROOT / f"client/examples/{name}.c", *flags.split(),
        f"-Wl,-rpath,{find(prefix, 'libkiln.so').parent}", check=True)
    return prefix / name


def test_the_installed_command_finds_its_library_and_daemon(prefix, png):
    result = run(prefix / "bin/kiln", "bake", png, "-o", png.with_suffix(".dds"), env={"PATH": ""})
    assert (result.returncode, result.stderr) == (0, "")
    assert str(BUILD) not in run("ldd", prefix / "bin/kiln").stdout


def test_the_library_exports_only_its_interface_and_has_no_engine_or_globals(prefix):
    library = find(prefix, "libkiln.so")
    exported = run("nm", "-D", "--defined-only", "-j", library).stdout.split()
    header = (prefix / "include/kiln.h").read_text()
    assert len(exported) == header.count("\nKILN_API ")
    assert all(name.startswith("kiln_") and name + "(" in header for name in exported)
    assert not any(word in run("nm", library).stdout for word in ("kernel_", "stbi_", "uv_", " vk"))
    symbols = run("objdump", "-t", library).stdout.splitlines()
    writable = [line.split()[-1] for line in symbols if " O .data\t" in line or " O .bss\t" in line]
    loaded_once = ("crypto", "is_loaded", "ssl", "over_channel", "once.")  # OpenSSL's functions
    assert [name for name in writable
            if not name.startswith(("__", "completed.", *loaded_once))] == []


def test_the_blocking_example(prefix, tmp_path):
    run(compile_example(prefix, "bake_pixels"), tmp_path / "a.ktx2", check=True)
    texel = read_texture((tmp_path / "a.ktx2").read_bytes()).texels()[10, 100].astype(int)
    assert abs(texel - (100, 10, 200, 255)).max() <= 2


def test_the_event_loop_example(prefix, tmp_path):
    for side in range(1, 9):
        (tmp_path / f"{side}.png").write_bytes(saved(scene(side, side)))
    result = run(compile_example(prefix, "bake_many"), *tmp_path.iterdir(), tmp_path / "none.png")
    reports = [json.loads(line) for line in result.stdout.splitlines() if line.startswith("{")]
    assert result.returncode == 1 and "none.png: cannot read" in result.stdout
    assert sorted(report["width"] for report in reports) == list(range(1, 9))
