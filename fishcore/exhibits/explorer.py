"""A figure with sliders: its views as data for the browser, and a still that stands in for it."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Self

import numpy as np
import pandas as pd

from fishcore.exhibits import style
from fishcore.exhibits.exhibit import Exhibit, Plot
from fishcore.exhibits.markup import Markdown, markdown
from fishcore.exhibits.style import finish_plot, start_plot
from fishcore.formatting import number
from fishcore.models.arrays import Array

_Settings = Sequence[float] | Array
_Spelling = Callable[[float], str]


@dataclass(frozen=True)
class Lever:
    """A slider called `name`, whose stops are `labels`, set at first to the position `start`.

    Two stops become buttons. With `menu`, they are picked from a list.

    >>> Lever("Effort", ["0.1 a year", "0.2 a year", "0.3 a year"], start=1).labels[1]
    '0.2 a year'
    """

    name: str
    labels: Sequence[str]
    start: int
    menu: bool = False
    """Whether the stops are in no order, and so are better picked from a menu."""

    @classmethod
    def over(
        cls, name: str, values: _Settings, at: float, unit: str = "", spell: _Spelling = number
    ) -> Self:
        """A slider with a stop for each of the `values`, set at first to the one nearest `at`."""
        labels = [f"{spell(value)} {unit}".strip() for value in values]
        return cls(name, labels, int(np.abs(np.subtract(values, at)).argmin()))


@dataclass(frozen=True)
class View:
    """What the reader sees at one setting: `lines`, any level `marks`, an `outcome` and `advice`.

    >>> import numpy as np
    >>> View({"Stock": np.array([400, 300])}, "It falls.", "Fish less.", {"Limit": 120}).marks
    {'Limit': 120}
    """

    lines: Mapping[str, Array]
    """Values over the explorer's `x`, by legend label, with the same labels in every view."""
    outcome: str
    advice: str
    marks: Mapping[str, float] = field(default_factory=dict)
    """Dashed horizontal lines, by legend label."""


@dataclass(frozen=True, kw_only=True)
class Explorer(Exhibit):
    """A figure with sliders for `Page.show`, with a `name` and a `caption` as a `Plot` has.

    `view` takes the position of each of the `levers`, and gives a `View` over the values `x`, on
    axes labelled `x_label` and `y_label`. Every view is computed here; the browser only draws them.

    >>> import numpy as np
    >>> x, lever = np.arange(3.0), Lever("Catch", ["0 t", "1 t"], start=0)
    >>> def view(catch):
    ...     return View({"Stock": 9 - catch * x}, f"It loses {catch} t a year.", "")
    >>> labels = {"name": "try", "caption": "Try it.", "x_label": "Year", "y_label": "Stock"}
    >>> Explorer(levers=[lever], view=view, x=x, **labels).view(1).outcome
    'It loses 1 t a year.'
    """

    levers: Sequence[Lever]
    view: Callable[..., View]
    """Takes the position of each lever, in order, as an index into its labels."""
    x: Array
    x_label: str
    y_label: str


def script(explorer: Explorer) -> str:
    """Every view, as a script: unlike JSON, a page opened from disk is allowed to load it."""
    positions = product(*(range(len(lever.labels)) for lever in explorer.levers))
    views = [explorer.view(*position) for position in positions]
    payload = {
        "levers": [
            {"name": lever.name, "labels": list(lever.labels), "start": int(lever.start)}
            | ({"menu": True} if lever.menu else {})
            for lever in explorer.levers
        ],
        "x": explorer.x.tolist(),
        "xLabel": explorer.x_label,
        "yLabel": explorer.y_label,
        "colours": style.PALETTE,
        "views": [
            {
                "lines": {label: _shortened(line) for label, line in view.lines.items()},
                "marks": {label: float(level) for label, level in view.marks.items()},
                "outcome": view.outcome,
                "advice": view.advice,
            }
            for view in views
        ],
    }
    return f"document.currentScript.deliver({json.dumps(payload, separators=(',', ':'))});\n"


def still(explorer: Explorer) -> Plot:
    """The view at the sliders' starting positions, for the PDF and for pages without scripts."""
    view = _first_view(explorer)
    figure, axes = start_plot(explorer.x_label, explorer.y_label)
    for label, line in view.lines.items():
        axes.plot(explorer.x, line, label=label)
    for (label, level), dashes in zip(view.marks.items(), ("--", ":", "-."), strict=False):
        axes.axhline(level, color=style.GREY, linestyle=dashes, linewidth=1.2, label=label)
    axes.set_ylim(bottom=min(0.0, axes.dataLim.ymin))  # As the browser draws it.
    plot = finish_plot(
        figure,
        legend_columns=2,
        name=explorer.name,
        caption=explorer.caption,
        alt=f"{explorer.y_label} against {explorer.x_label}. {view.outcome}",
        data=pd.DataFrame({explorer.x_label: explorer.x, **view.lines}),
    )
    return replace(plot, origin=explorer.origin)


def reading(explorer: Explorer) -> Markdown:
    """The setting, outcome and advice that go with the static figure."""
    view = _first_view(explorer)
    return markdown(
        "::: {{.explorer-still}}\n**Drawn for** {setting}. {outcome} **Advice:** {advice}\n:::",
        setting="; ".join(f"{it.name}: {it.labels[it.start]}" for it in explorer.levers),
        outcome=view.outcome,
        advice=view.advice,
    )


def _first_view(explorer: Explorer) -> View:
    return explorer.view(*(lever.start for lever in explorer.levers))


def _shortened(line: Array) -> list[float | None]:
    """Four significant figures, which is finer than a pixel."""
    return [float(f"{y:.4g}") if math.isfinite(y) else None for y in line.tolist()]
