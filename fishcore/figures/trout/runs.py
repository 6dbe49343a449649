"""The source's Figure 5: the fished pond over time."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishcore.dynamics.adaptive import solve
from fishcore.figures import style
from fishcore.figures.exhibits import Plot
from fishcore.figures.trout import look, prose
from fishcore.figures.trout.look import STOCK, TIME
from fishcore.studies.trout import Study
from fishcore.studies.trout.pond import trout
from fishcore.wording import listed, number


def shown_steps(study: Study, most: int) -> NDArray[np.intp]:
    """At most `most` evenly spread positions in the study's times, with the first and last."""
    return np.unique(np.linspace(0, len(study.times) - 1, most).round().astype(np.intp))


def cover(study: Study) -> Plot:
    months = np.linspace(0.0, study.parameters.runs.months, 161)
    figure, axes = style.canvas(TIME, STOCK)
    paths = {}
    for pond, line in look.lines(study):
        paths[pond.name] = solve(pond.fishery, study.stocking, months)
        axes.plot(months, paths[pond.name], **line)
    axes.set_ylim(bottom=0.0)
    style.legend(figure)
    ends = listed(f"{trout(path[-1])} {name}" for name, path in paths.items())
    return Plot(
        name="trout-cover",
        caption="Each species from the advised stocking.",
        alt=f"From {trout(study.stocking)} fish, month {number(months[-1])} has {ends}.",
        figure=figure,
        data=pd.DataFrame({TIME: months, **{f"{k} (hundreds)": v for k, v in paths.items()}}),
    )


def euler_runs(study: Study) -> Plot:
    starts, shown = study.parameters.runs.starts, shown_steps(study, 321)
    times, runs = study.times[shown], study.runs[shown]
    figure, grid = look.stock_panels(len(starts))
    data = {TIME: times}
    for column, (pond, line) in enumerate(look.lines(study)):
        for row, (axes, start) in enumerate(zip(grid, starts, strict=True)):
            data[f"{pond.name} from {number(start)} (hundreds)"] = runs[:, row, column]
            axes.plot(times, runs[:, row, column], **line)
        if 0 < column < len(starts):  # The listing starts its nth species from its nth stocking.
            faint = {"color": line["color"], "linewidth": 0.8, "alpha": 0.6}
            grid[0].plot(times, runs[:, column, column], **faint)
    for axes, start in zip(grid, starts, strict=True):
        axes.set(title=f"From {trout(start)} fish", ylim=(0.0, None))
    style.legend(figure)
    return Plot(
        name="runs",
        caption="The fished pond by Euler's method. It answers to the source's Figure 5. Any thin "
        "lines in the first panel are what the source's listing draws there.",
        alt=f"Stocks over {number(times[-1])} months. {prose.fates(study)}",
        figure=figure,
        data=pd.DataFrame(data),
    )
