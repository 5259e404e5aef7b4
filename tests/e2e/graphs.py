"""Graphs that several tests use."""

NOISE_TYPES = ["perlin", "value", "simplex", "cellular", "wavelet", "white", "checker", "stripes",
               "gradient", "wood", "marble"]


def graph(**nodes):
    """The last node is the output."""
    return {"nodes": nodes, "output": list(nodes)[-1]}


def node(kind, **members):
    return {"type": kind, **members}


EVERYTHING = graph(
    **{name: node(name, scale=19, octaves=2) for name in NOISE_TYPES},
    picture=node("image", index=0),
    total=node("add", a="perlin", b="value"),
    less=node("subtract", a="total", b="wavelet"),
    product=node("multiply", a="less", b="white"),
    ratio=node("divide", a="product", b="checker"),
    low=node("min", a="ratio", b="stripes"),
    size=node("abs", input="low"),
    high=node("max", a="size", b="gradient"),
    raised=node("power", a="high", b="wood"),
    mask=node("remap", input="raised", to=[1, 0], smooth=True),
    turned=node("transform", input="picture", rotate=30, scale=0.7),
    moved=node("warp", input="turned", by="simplex", amount=8),
    green=node("channel", input="moved", channel="g"),
    colors=node("ramp", input="cellular", colors="000,f80,fff"),
    mixed=node("combine", r="marble", g="green", b=0.5, a="mask"),
    out=node("blend", a="mixed", b="colors", mask="mask"),
)
