"""Block decoding by Mesa's software OpenGL, as a game's driver would do it."""
import ctypes
import functools

import numpy as np

GL_TEXTURE_2D, GL_RGBA, GL_UNSIGNED_BYTE, GL_FLOAT = 0x0DE1, 0x1908, 0x1401, 0x1406

GL_FORMATS = {"bc1": 0x83F0, "bc1a": 0x83F1, "bc3": 0x83F3, "bc4": 0x8DBB, "bc5": 0x8DBD,
              "bc7": 0x8E8C, "bc2": 0x83F2, "bc4s": 0x8DBC, "bc5s": 0x8DBE, "bc6hs": 0x8E8E,
              "bc6h": 0x8E8F, "etc1": 0x9274, "etc2": 0x9274, "etc2a1": 0x9276, "etc2a": 0x9278,
              "eac-r": 0x9270, "eac-rs": 0x9271, "eac-rg": 0x9272, "eac-rgs": 0x9273}
ASTC_BLOCKS = {f"astc{width}x{height}": (width, height) for width, height in [
    (4, 4), (5, 4), (5, 5), (6, 5), (6, 6), (8, 5), (8, 6), (8, 8), (10, 5), (10, 6), (10, 8),
    (10, 10), (12, 10), (12, 12)]}
GL_FORMATS |= {name: 0x93B0 + index for index, name in enumerate(ASTC_BLOCKS)}
SRGB_GL_FORMATS = {"bc1": 0x8C4C, "bc1a": 0x8C4D, "bc2": 0x8C4E, "bc3": 0x8C4F, "bc7": 0x8E8D,
                   "etc2": 0x9275, "etc2a1": 0x9277, "etc2a": 0x9279,
                   **{name: 0x93D0 + index for index, name in enumerate(ASTC_BLOCKS)}}
FLOAT_FORMATS = ["bc4s", "bc5s", "bc6h", "bc6hs", "eac-r", "eac-rs", "eac-rg", "eac-rgs"]


class Context:
    def __init__(self):
        self.gl = ctypes.CDLL("libOSMesa.so.8")
        self.gl.OSMesaCreateContext.restype = ctypes.c_void_p
        self.framebuffer = (ctypes.c_uint8 * 4)()
        handle = ctypes.c_void_p(self.gl.OSMesaCreateContext(GL_RGBA, None))
        assert self.gl.OSMesaMakeCurrent(handle, self.framebuffer, GL_UNSIGNED_BYTE, 1, 1)


@functools.cache
def shared_context():
    return Context()


def decode_blocks(name, blocks, width, height, srgb=False):
    """RGBA as [row, column, channel]: codes, or floats for the FLOAT_FORMATS."""
    gl = shared_context().gl
    blocks = bytes(blocks)
    texels = np.zeros((height, width, 4), np.float32 if name in FLOAT_FORMATS else np.uint8)
    number = (SRGB_GL_FORMATS if srgb else GL_FORMATS)[name]
    gl.glCompressedTexImage2D(GL_TEXTURE_2D, 0, number, width, height, 0, len(blocks), blocks)
    assert gl.glGetError() == 0, f"Mesa refused {len(blocks)} bytes of {name} at {width}x{height}"
    gl.glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA,
                     GL_FLOAT if name in FLOAT_FORMATS else GL_UNSIGNED_BYTE,
                     texels.ctypes.data_as(ctypes.c_void_p))
    return texels
