"""Runs of the map over time."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishcore.figures import style
from fishcore.figures.exhibits import Plot
from fishcore.models.bioeconomic import Order, State
from fishcore.studies.bioeconomic import Study
from fishcore.studies.bioeconomic.runs import STEPS, outcome
from fishcore.studies.bioeconomic.study import Reading
from fishcore.wording import number

LABELS = {
    "stock": "Stock (fish)",
    "effort": "Effort (units)",
    "catch": "Yield (fish/step)",
    "price": "Price (money/fish)",
    "profit": "Profit (money/step)",
}
_STEPS = np.arange(STEPS + 1)
_SETTLED = 20  # The close-up of profit leaves out the steps before this one.


def cover(study: Study) -> Plot:
    run = study.as_published.run
    figure, axes = style.canvas("Step", LABELS["profit"])
    axes.axhline(0.0, color=style.GREY, linewidth=0.8)
    axes.fill_between(_STEPS, run.profit, color=style.BLUE, alpha=0.15, linewidth=0)
    axes.plot(_STEPS, run.profit)
    return Plot(
        name="bioeconomic-cover",
        caption="The fleet's profit under open access.",
        alt=f"Profit over time, with a peak of {number(run.profit.max())}; {outcome(run)}.",
        figure=figure,
        data=_data({"As published": run}),
    )


def sensitivities(reading: Reading) -> Plot:
    runs = {f"Sensitivity {number(it)}": run for it, run in reading.runs.items()}
    if reading.order is Order.EFFORT_FIRST:
        figure, grid = _drawn(runs, [*LABELS, "profit"], height=6.0)
        _close_up(grid[-1], [run.profit for run in runs.values()])
        name = "as-published"
        caption = (
            "The fishery as published, at each sensitivity of the price. It answers to the "
            "source's outputs 2.a.2 and 2.a.3, with their close-up of profit, and to its plots "
            "of the two moving prices and of the yield."
        )
    else:
        figure, _ = _drawn(runs, ["stock", "effort", "catch", "profit"])
        name = "as-described"
        caption = (
            "The same runs by the source's written equations, which update stock and effort "
            "together. The source has no such figure."
        )
    return Plot(name=name, caption=caption, alt=_alt(runs), figure=figure, data=_data(runs))


def breeding(study: Study) -> Plot:
    runs = {
        "Rising, effort first": study.as_published.bred,
        "Rising, as described": study.as_described.bred,
        "Not rising, as listed": study.as_published.run,
    }
    figure, _ = _drawn(runs, ["stock", "effort", "catch", "profit"])
    rise = number(study.parameters.scenarios.growth_rate_rise)
    return Plot(
        name="breeding",
        caption=f"A growth rate that rises by {rise} a step, in both orders of updating, and the "
        "run without the rise. It answers to the first plot of the source's section 3.",
        alt=_alt(runs),
        figure=figure,
        data=_data(runs),
    )


def limit_runs(study: Study) -> dict[str, State]:
    return {
        "As published": study.frozen,
        "Real cap, effort first": study.as_published.capped,
        "Real cap, as described": study.as_described.capped,
    }


def limit(study: Study) -> Plot:
    runs = limit_runs(study)
    figure, _ = _drawn(runs, ["stock", "effort", "catch", "profit"])
    return Plot(
        name="limit",
        caption=f"A limit of {number(study.parameters.scenarios.yield_limit)} fish a step, as the "
        "source's program applies it and as a real cap on yield. It answers to the last plot of "
        "the source's section 3.",
        alt=_alt(runs),
        figure=figure,
        data=_data(runs),
    )


def _drawn(
    runs: Mapping[str, State], quantities: Sequence[str], height: float = 4.4
) -> tuple[Figure, list[Axes]]:
    figure, grid = style.panels(len(quantities) // 2, 2, "Step", "", height)
    for axes, quantity in zip(grid, quantities, strict=True):
        first = int(quantity in ("catch", "profit"))  # Flows begin with the first step.
        for (label, run), dashes in zip(runs.items(), cycle(("-", "--", ":", "-."))):
            axes.plot(_STEPS[first:], getattr(run, quantity)[first:], dashes, label=label)
        axes.set(ylabel=LABELS[quantity], xlim=(0, STEPS))
        axes.locator_params(nbins=4)
    style.legend(figure)
    return figure, grid


def _close_up(axes: Axes, profits: Sequence[np.ndarray]) -> None:
    settled = np.array(profits)[:, _SETTLED:]
    reach = 1.1 * np.abs(settled).max() or 1.0
    axes.set(xlim=(_SETTLED, STEPS), ylim=(-reach, reach), ylabel="Profit, close up")


def _alt(runs: Mapping[str, State]) -> str:
    endings = " ".join(f"{label}: {outcome(run)}." for label, run in runs.items())
    return f"Panels of the fishery over {STEPS} steps. {endings}"


def _data(runs: Mapping[str, State]) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame({"Run": label, "Step": _STEPS, **vars(run)}).rename(columns=LABELS)
        for label, run in runs.items()
    )
