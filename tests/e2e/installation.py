"""The build under test, installed somewhere that it was not configured for."""
from harness import BUILD, run


def output_of(*command, **rest):
    result = run(*command, **rest)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def install(destination):
    """Returns the prefix."""
    output_of("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", destination)
    return find(destination, "bin/kiln").parents[1]


def find(prefix, name):
    return next(prefix.rglob(name))


def pkg_config_environment(prefix):
    """A moved kiln.pc needs to be told where it is."""
    moved = prefix.parent / "pkgconfig"
    moved.mkdir(exist_ok=True)
    first, *rest = find(prefix, "kiln.pc").read_text().splitlines(keepends=True)
    assert first.startswith("prefix=")
    (moved / "kiln.pc").write_text("".join([f"prefix={prefix}\n", *rest]))
    return {"PKG_CONFIG_PATH": str(moved)}
