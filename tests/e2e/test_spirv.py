import pytest

from harness import BUILD, KILND, ROOT, run
from spirv_audit import faults

KERNELS = sorted(path.stem for path in (ROOT / "kernels").glob("*/*.comp"))


def test_there_are_kernels_to_audit():
    assert {"reduce", "bc7"} <= set(KERNELS)


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_shipped_spirv_is_exact(kernel):
    module = BUILD / f"kernels/{kernel}.spv"
    assert module.read_bytes() in KILND.read_bytes()
    assert run("spirv-val", "--target-env", "vulkan1.2", module).returncode == 0
    assert faults(module) == []


@pytest.mark.parametrize("expression, culprit", [
    ("v[0] * v[1] + v[2]", "OpFMul"), ("v[0] / v[1]", "OpFDiv"), ("sqrt(v[0])", "Sqrt"),
    ("fma(v[0], v[1], v[2])", "Fma"), ("dot(vec2(v[0]), vec2(v[1]))", "OpDot"),
    ("float(packHalf2x16(vec2(v[0])))", "PackHalf2x16")])
def test_the_audit_catches(tmp_path, expression, culprit):
    source = ("#version 450\nlayout(binding = 0) buffer Values { float v[]; };\n"
              f"void main() {{ v[3] = {expression}; }}\n")
    module = tmp_path / "bad.spv"
    run("glslc", "-fshader-stage=compute", "--target-env=vulkan1.2", "-", "-o", module,
        input=source, check=True)
    assert any(culprit in fault for fault in faults(module))
