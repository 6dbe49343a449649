"""One look for every figure. The palette is Okabe and Ito's, safe for colour-blind readers."""

import io
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
ORANGE = "#e69f00"
SKY = "#56b4e9"
INK = "#1c2530"
GREY = "#6b7480"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK)

WIDTH_INCHES = 6.2
_SVG_DPI = 72

_SETTINGS: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.formatter.limits": (-4, 7),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.titley": 1.0,
    "axes.xmargin": 0.0,
    "font.family": "DejaVu Sans",
    "font.size": 10,
    "grid.color": "#e6e9ed",
    "image.cmap": "cividis",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "savefig.dpi": 160,
    "svg.hashsalt": "fishcore",  # Otherwise an SVG's ids are random, and builds differ.
    "text.color": INK,
    "xtick.color": GREY,
    "xtick.labelcolor": INK,
    "xtick.labelsize": 9,
    "ytick.color": GREY,
    "ytick.labelcolor": INK,
    "ytick.labelsize": 9,
}


def canvas(x_label: str, y_label: str, height: float = 3.5) -> tuple[Figure, Axes]:
    """A figure with one labelled pair of axes."""
    figure, (axes,) = panels(1, 1, x_label, y_label, height)
    return figure, axes


def panels(
    rows: int, columns: int, x_label: str, y_label: str, height: float, *, share_y: bool = False
) -> tuple[Figure, list[Axes]]:
    """A grid of axes in reading order, labelled along its bottom and its left."""
    matplotlib.rcdefaults()  # A user's matplotlibrc must not change the site.
    matplotlib.rcParams.update(_SETTINGS)
    figure = Figure(figsize=(WIDTH_INCHES, height), dpi=_SVG_DPI, layout="constrained")
    FigureCanvasSVG(figure)
    grid = figure.subplots(rows, columns, sharey=share_y, squeeze=False)
    for axes in grid[-1]:
        axes.set_xlabel(x_label)
    for axes in grid[:, 0]:
        axes.set_ylabel(y_label)
    return figure, list(grid.flat)


def legend(figure: Figure, columns: int = 3) -> None:
    """One legend below all the axes, where it can cover no data whatever the inputs."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns, columnspacing=1.4
        )


def literal(text: str) -> str:
    """A user's text as a label: Matplotlib would read a pair of dollar signs as a formula."""
    return text.replace("$", r"\$").lstrip("_")  # And would hide a label that starts with "_".


def as_svg(figure: Figure) -> str:
    """The figure, with the same bytes on every run."""
    if engine := figure.get_layout_engine():  # Left to `savefig`, layout costs a second drawing.
        engine.execute(figure)
        figure.set_layout_engine(None)
    svg = io.StringIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()
