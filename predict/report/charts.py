"""matplotlib charts in the reports' style, as inline SVG."""

import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from cycler import cycler
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, RED, GREY = "#1f5f8b", "#b8620a", "#2b7a4b", "#b3261e", "#6b7580"

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # a "$" in a user's text is a dollar sign
    "axes.formatter.useoffset": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e3e7eb",
    "legend.frameon": False,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, GREY]),
}


def chart(draw: Callable[[Axes], None], label: str, height_inches: float = 3.0) -> Markup:
    """Call `draw` on new axes. `label` is read out by screen readers and must differ on a page."""
    stream = io.StringIO()
    with matplotlib.rc_context(_STYLE | {"svg.hashsalt": label}), warnings.catch_warnings():
        # The browser draws the text, in its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        drawing = Figure(figsize=(7.2, height_inches), layout="constrained")
        draw(drawing.add_subplot())
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        drawing.savefig(stream, format="svg", metadata=no_metadata)
    svg = stream.getvalue()
    opening = Markup('<svg class="chart" role="img" aria-label="{}"').format(label)
    return opening + Markup(svg[svg.index("<svg") + len("<svg") :])
