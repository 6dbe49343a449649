"""Figures and tables that travel with their caption, their alt text and their data."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from fishcore.models.arrays import Array


@dataclass(frozen=True)
class Origin:
    """The function that made an exhibit."""

    file: Path
    line: int


def _caller() -> Origin:
    frame = inspect.currentframe()
    while frame and frame.f_back and frame.f_code.co_name in ("_caller", "__init__"):
        frame = frame.f_back
    assert frame is not None
    return Origin(Path(frame.f_code.co_filename), frame.f_code.co_firstlineno)


@dataclass(frozen=True, kw_only=True)
class Exhibit:
    name: str
    """Unique on its page: `yield-curve` is cited as `@fig-yield-curve` or `@tbl-yield-curve`."""
    caption: str
    origin: Origin = field(default_factory=_caller, repr=False)


@dataclass(frozen=True, kw_only=True)
class Plot(Exhibit):
    figure: Figure
    alt: str
    """What the picture shows, with its computed values, for a reader who cannot see it."""
    data: pd.DataFrame
    """The numbers that were drawn, with units in the column names."""


@dataclass(frozen=True, kw_only=True)
class Table(Exhibit):
    rows: pd.DataFrame
    """Cells as shown. Floats get four significant figures, and missing values a dash."""
    data: pd.DataFrame | None = None
    """The download, where it should differ from `rows`."""
    filterable: bool = False
    """Whether the web page offers a box to filter the rows."""


@dataclass(frozen=True)
class Lever:
    """A slider. `labels` are its stops as the reader sees them, with their unit."""

    name: str
    labels: Sequence[str]
    start: int


@dataclass(frozen=True)
class View:
    """What the reader sees at one setting of the sliders."""

    lines: Mapping[str, Array]
    """Values over the explorer's `x`, by legend label, with the same labels in every view."""
    outcome: str
    advice: str
    marks: Mapping[str, float] = field(default_factory=dict)
    """Dashed horizontal lines, by legend label."""


@dataclass(frozen=True, kw_only=True)
class Explorer(Exhibit):
    """A figure with sliders. Every view is computed here; the browser only draws them."""

    levers: Sequence[Lever]
    view: Callable[..., View]
    """Takes the position of each lever, in order, as an index into its labels."""
    x: Array
    x_label: str
    y_label: str
