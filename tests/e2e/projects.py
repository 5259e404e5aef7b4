"""Trees of sources, and what kiln has made of them."""
import json

from harness import succeed
from outside.containers import read_texture
from pictures import saved, scene

WRITERS = {".png": "PNG", ".tga": "TGA", ".jpg": "JPEG", ".bmp": "BMP", ".tif": "TIFF"}


def paint(folder, *names, seed=0, side=16):
    """Writes a different picture under each name."""
    for index, name in enumerate(names):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(saved(scene(side, side, seed=seed + index)[..., :3],
                               WRITERS[path.suffix.lower()]))


def tree(folder):
    """The files below a folder, but for kiln's own."""
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*")
                  if path.is_file() and path.name != ".kiln-state")


def identities(folder):
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.rglob("*")}


def reports(text):
    return [json.loads(line) for line in text.splitlines()]


def baked(*arguments, **rest):
    """Runs kiln, and returns the outputs that it wrote."""
    return sorted(report["output"] for report in reports(succeed(*arguments, "--json", **rest))
                  if "output" in report and not report.get("up_to_date"))


def texture(path):
    return read_texture(path.read_bytes())
