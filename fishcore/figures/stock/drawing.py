"""Strokes that several of a stock's figures share."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from fishcore.assessment import Band
from fishcore.figures.stock.terms import shortened
from fishcore.figures.style import BLUE, GREY, literal, panels
from fishcore.inputs.series import Series
from fishcore.models.arrays import Array

T = TypeVar("T")

_MOST_PANELS = 8


def label(text: str, longest: int = 30) -> str:
    """A user's text, short enough for an axis."""
    return literal(shortened(text, longest))


def mass_axis(quantity: str, series: Series) -> str:
    unit = label(series.unit, 20) or "the file's unit"
    return f"{quantity} ({unit})"


def draw_band(axes: Axes, x: Array | NDArray[np.int64], band: Band, name: str = "Estimate") -> None:
    axes.plot(x, band.value, color=BLUE, label=name)
    axes.fill_between(x, band.lower, band.upper, color=BLUE, alpha=0.18, lw=0, label="95% interval")


def draw_reference(axes: Axes, level: float = 1.0) -> None:
    axes.axhline(level, color=GREY, linestyle="--", linewidth=1, zorder=1)


def whole_years(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def band_columns(name: str, band: Band) -> dict[str, pd.Series]:
    parts = {name: band.value, f"{name} lower": band.lower, f"{name} upper": band.upper}
    return {title: pd.Series(values) for title, values in parts.items()}


def one_panel_each(titles: Sequence[str], x_label: str, y_label: str) -> tuple[Figure, list[Axes]]:
    """Titled panels in two columns."""
    columns, rows = min(len(titles), 2), math.ceil(len(titles) / 2)
    figure, grid = panels(rows, columns, x_label, y_label, height=1.4 + 1.55 * rows)
    if len(grid) > len(titles):
        grid.pop().remove()
        grid[-2].set_xlabel(x_label)
    for axes, title in zip(grid, titles, strict=True):
        axes.set_title(label(title))
    return figure, grid


def pagefuls(name: str, items: Sequence[T]) -> list[tuple[str, Sequence[T]]]:
    """`items` in groups whose panels fit on a page, each with a name for its figure."""
    starts = enumerate(range(0, len(items), _MOST_PANELS), start=1)
    return [(f"{name}-{n}" if n > 1 else name, items[s : s + _MOST_PANELS]) for n, s in starts]
