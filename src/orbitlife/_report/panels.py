"""Small plots of one size and style. The page lays them out, so that they stay legible on a phone."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from orbitlife._files.text import printable

# Okabe and Ito's palette, which every common kind of colour blindness can tell apart.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
VERMILION = "#d55e00"
PURPLE = "#cc79a7"
LIGHT_BLUE = "#56b4e9"
INK = "#1c2430"
GREY = "#767f8c"

_WIDTH_IN = 3.7
_HEIGHT_IN = 2.9
# Across the whole page, with letters of the same size.
_WIDE_IN = 9.0
_STYLE: dict[Any, Any] = {
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 8.5,
    "legend.borderaxespad": 0.1,
    "legend.columnspacing": 1.0,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
    "legend.labelspacing": 0.2,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "orbitlife",
    # A dollar sign in a name is no formula.
    "text.parse_math": False,
}


@dataclass(frozen=True)
class Panel:
    description: str
    svg: bytes
    wide: bool = False


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The browser draws the text, and has the fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_axes(
    title: str,
    x_label: str,
    y_label: str,
    *,
    legend_rows: int = 0,
    left_in: float = 0.72,
    right_in: float = 0.16,
    height_in: float = _HEIGHT_IN,
    wide: bool = False,
) -> Axes:
    """Margins and label places are fixed, since working them out takes longer than the drawing."""
    full_in = _WIDE_IN if wide else _WIDTH_IN
    figure = Figure((full_in, height_in))
    bottom_in, top_in = 0.55, 0.33 + 0.17 * legend_rows
    width_in, inner_in = full_in - left_in - right_in, height_in - bottom_in - top_in
    axes = figure.add_axes(
        (left_in / full_in, bottom_in / height_in, width_in / full_in, inner_in / height_in)
    )
    figure.text(0.02 * _WIDTH_IN / full_in, 1 - 0.18 / height_in, shortened(title, 44), weight="bold")
    axes.set_title("", y=1)
    axes.set(xlabel=x_label, ylabel=y_label, label=printable(title))
    axes.xaxis.set_label_coords(0.5, -0.27 / inner_in)
    axes.yaxis.set_label_coords((0.18 - left_in) / width_in, 0.5)
    axes.locator_params(nbins=4, min_n_ticks=3)
    return axes


def add_legend(axes: Axes, columns: int) -> None:
    """In the rows that `new_axes` kept free for it."""
    place = axes.get_position()
    axes.legend(
        loc="lower left",
        bbox_to_anchor=(0.02, place.y1 + 0.005),
        bbox_transform=axes.figure.transFigure,
        ncols=columns,
    )


def plain_log_ticks(axis: Axis) -> None:
    """Call it once the axis has its limits."""
    low, high = axis.get_view_interval()
    decades = np.log10(high / low)
    steps = (1.0,) if decades > 2.2 else (1.0, 3.0) if decades > 1.4 else (1.0, 2.0, 5.0)
    axis.set_major_locator(ticker.LogLocator(subs=steps) if decades > 0.8 else ticker.MaxNLocator(4))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_locator(ticker.NullLocator())


def shortened(text: str, characters: int) -> str:
    """The end stays, since that is where the names in a constellation differ."""
    text = printable(text)
    return text if len(text) <= characters else f"{text[: characters - 6]}…{text[-5:]}"


def wrapped(label: str) -> str:
    return textwrap.fill(label, 28)


def rendered(axes: Axes, stamp: str) -> Panel:
    """The stamp stays with a panel that is copied out of the page."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.text(0.99, 0.01, stamp, color=VERMILION, size=7, ha="right", va="bottom")
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    labels = [" ".join(label.split()) for label in (axes.get_ylabel(), axes.get_xlabel()) if label]
    return Panel(
        f"{axes.get_label()}: {' against '.join(labels)}", svg.getvalue(), figure.get_figwidth() > _WIDTH_IN
    )
