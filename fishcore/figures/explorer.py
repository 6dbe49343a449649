"""An explorer's views as data for the browser, and as the static figure that stands in for it."""

import json
import math
from itertools import product

import pandas as pd

from fishcore.figures import style
from fishcore.figures.exhibits import Explorer, Plot, View
from fishcore.figures.markup import Markdown, markdown
from fishcore.models.arrays import Array


def script(explorer: Explorer) -> str:
    """Every view, as a script: unlike JSON, a page opened from disk is allowed to load it."""
    positions = product(*(range(len(lever.labels)) for lever in explorer.levers))
    views = [explorer.view(*position) for position in positions]
    payload = {
        "levers": [
            {"name": lever.name, "labels": list(lever.labels), "start": int(lever.start)}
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
    figure, axes = style.canvas(explorer.x_label, explorer.y_label)
    for label, line in view.lines.items():
        axes.plot(explorer.x, line, label=label)
    for (label, level), dashes in zip(view.marks.items(), ("--", ":", "-."), strict=False):
        axes.axhline(level, color=style.GREY, linestyle=dashes, linewidth=1.2, label=label)
    axes.set_ylim(bottom=min(0.0, axes.dataLim.ymin))  # As the browser draws it.
    style.legend(figure, columns=2)
    return Plot(
        name=explorer.name,
        caption=explorer.caption,
        origin=explorer.origin,
        figure=figure,
        alt=f"{explorer.y_label} against {explorer.x_label}. {view.outcome}",
        data=pd.DataFrame({explorer.x_label: explorer.x, **view.lines}),
    )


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
