"""From a matplotlib drawing to SVG that is safe to put inside a page."""

import io
import threading
import warnings
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

SVG, XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
POINTS_PER_INCH = 72
INK = "#1c2430"
STYLE: Any = {
    "font.size": 12,
    "font.sans-serif": ["DejaVu Sans"],
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "faultcurve",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#8a93a0",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8ebef",
    "legend.frameon": False,
    "date.converter": "concise",
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), INK),
}
# matplotlib's settings are global, and it is not safe across threads.
_LOCK = threading.Lock()

ElementTree.register_namespace("", SVG)
ElementTree.register_namespace("xlink", XLINK)
# The browser draws the text, with whatever font has the glyph.
warnings.filterwarnings("ignore", "Glyph .* missing from font")


def render(draw: Callable[[Axes], None], title: str, width: int, height: float | None = None) -> str:
    """Sizes are in pixels. Text keeps its size at any width."""
    with _LOCK, matplotlib.rc_context(STYLE):
        figure = Figure(layout="constrained")
        draw(axes := figure.add_subplot())
        labels = axes.get_legend_handles_labels()[1]
        columns = max(1, min(len(labels), width // (60 + 7 * max(map(len, labels), default=0))))
        if labels:
            figure.legend(loc="outside upper left", ncols=columns, columnspacing=1.2, handlelength=1.8)
        height = (height or min(max(0.42 * width, 240), 360)) + 20 * -(-len(labels) // columns)
        figure.set_size_inches(width / POINTS_PER_INCH, height / POINTS_PER_INCH)
        figure.savefig(
            content := io.StringIO(), format="svg", metadata=dict.fromkeys(("Date", "Creator", "Type", "Format"))
        )
    return _for_a_page(content.getvalue(), title)


def _for_a_page(text: str, title: str) -> str:
    """Styles become attributes, which a strict Content-Security-Policy allows and which cannot leak into the page."""
    root = ElementTree.fromstring(text)
    for element in root.iter():
        for style in element.findall(f"{{{SVG}}}style"):
            element.remove(style)
        for rule in filter(None, element.attrib.pop("style", "").split(";")):
            name, _, value = rule.partition(":")
            element.set(name.strip(), value.strip())
        element.attrib.pop("font-family", None)
        if element.tag == f"{{{SVG}}}g":
            element.attrib.pop("id", None)
    root.attrib |= {side: root.attrib[side].removesuffix("pt") for side in ("width", "height")}
    root.attrib |= {"role": "img", "aria-label": title, "stroke-linejoin": "round"}
    root.set("font-family", "system-ui, Helvetica, Arial, sans-serif")
    return ElementTree.tostring(root, encoding="unicode")
