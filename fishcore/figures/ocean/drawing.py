"""What the ocean study's figures share: stocks over the years, above a crisis line."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from fishcore.figures import style
from fishcore.models.arrays import Array
from fishcore.studies.ocean.model import Path
from fishcore.studies.ocean.phrases import fate

YEAR, STOCK, FLOW = "Year", "Stock (Mt)", "Mt a year"
DASHES = ("-", "--", "-.", ":")


def draw_lines(axes: Axes, years: Array, lines: Mapping[str, Array], first: int = 0) -> None:
    """Lines that differ in colour and in dashes, from the `first` style of the palette on."""
    for position, (label, line) in enumerate(lines.items(), start=first):
        colour, dashes = (
            style.PALETTE[position % len(style.PALETTE)],
            DASHES[position % len(DASHES)],
        )
        axes.plot(years, line, color=colour, linestyle=dashes, label=label)
    frame(axes)


def draw_stocks(axes: Axes, paths: Mapping[str, Path]) -> None:
    """Runs over the same years, and their crisis line."""
    first = next(iter(paths.values()))
    draw_lines(axes, first.years, {label: path.stocks for label, path in paths.items()})
    draw_crisis_line(axes, first.crisis_line)


def draw_crisis_line(axes: Axes, level: float) -> None:
    axes.axhline(level, color=style.GREY, linewidth=1, label="Crisis line")
    frame(axes)


def frame(axes: Axes) -> None:
    """Start the values at zero, and mark whole years only."""
    axes.autoscale(axis="y")
    axes.set_ylim(bottom=0)
    axes.locator_params(axis="x", integer=True, nbins=5, steps=[1, 2, 2.5, 5, 10])
    axes.locator_params(axis="y", nbins=6)


def yearly(years: Array, columns: Mapping[str, Array], unit: str) -> pd.DataFrame:
    """The values at whole years, for a download."""
    data = pd.DataFrame({YEAR: years} | {f"{name} ({unit})": it for name, it in columns.items()})
    return data[data[YEAR] % 1 == 0]


def yearly_stocks(paths: Mapping[str, Path]) -> pd.DataFrame:
    years = next(iter(paths.values())).years
    return yearly(years, {label: path.stocks for label, path in paths.items()}, "Mt")


def fates(paths: Mapping[str, Path]) -> str:
    """What becomes of each run, for alt text."""
    return " ".join(f"{label}: the stock {fate(path)}." for label, path in paths.items())
