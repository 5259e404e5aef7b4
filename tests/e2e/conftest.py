import os

import pytest

from harness import ROOT, VALIDATION, Daemon, assert_validation_silent
from pictures import saved, scene


@pytest.fixture(scope="session", autouse=True)
def isolated_environment(tmp_path_factory):
    for name in [name for name in os.environ if name.startswith("KILN_")]:
        del os.environ[name]
    # lavapipe's optimiser takes half a minute over BC7. All processes share what it has compiled.
    os.environ.setdefault("GALLIVM_PERF", "nopt")
    os.environ["MESA_SHADER_CACHE_DIR"] = str(ROOT / "build/mesa-cache")
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def daemon(isolated_environment):
    """Shared, since lavapipe takes seconds to compile a kernel. All its Vulkan use is validated."""
    with Daemon(env=VALIDATION) as shared:
        yield shared
        with shared.connect() as last:
            last.run(scene(8, 8), format="rgba8", backend="vulkan")
            # A crash, or a sanitizer's finding, would pass for the refusal of a damaged file.
            assert last.status()["faults"]["decoders"] == 0
    assert_validation_silent(shared.final_log)


@pytest.fixture
def client(daemon):
    with daemon.connect() as connection:
        yield connection


@pytest.fixture
def png(tmp_path):
    path = tmp_path / "in.png"
    path.write_bytes(saved(scene(64, 48, alpha=True)))
    return path
