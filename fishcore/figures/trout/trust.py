"""Our tests of the source's choice: folds, chance and seasons."""

import numpy as np
import pandas as pd

from fishcore.dynamics.adaptive import solve
from fishcore.figures import phase, style
from fishcore.figures.exhibits import Plot
from fishcore.figures.risk import draw_risk, draw_tolerance
from fishcore.figures.trout import look, prose
from fishcore.figures.trout.look import STOCK, TIME
from fishcore.models.arrays import Values
from fishcore.studies.trout import Study, advice
from fishcore.studies.trout.pond import HUNDRED, trout
from fishcore.studies.trout.seasons import MONTHS
from fishcore.wording import counted

_OPENINGS = (0, 3, 6, 9)


def folds(study: Study) -> Plot:
    pond, ceiling = study.choice, study.harvest.ceiling
    levers = {"p": "Fishing pressure p (hundreds/month)", "L": "Capacity L (hundreds)"}
    figure, (left, right) = style.panels(1, 2, "", STOCK, 3.6)
    typical = pond.holding_ceiling(pond.divide)
    most_fishing = 1.25 * max(ceiling, typical, *(fold.lever for fold in pond.ceiling_folds))
    most_room = 1.2 * pond.capacity

    def holding_capacity(stock: Values) -> Values:
        """1/crowding, bent smoothly to stay finite, far off the page, where no L will do."""
        bend = 1e-4 / most_room
        return np.exp(-np.arcsinh(pond.holding_crowding(stock) / (2 * bend))) / bend

    by_fishing = phase.draw_bifurcation(left, pond.holding_ceiling, pond.capacity)
    by_room = phase.draw_bifurcation(right, holding_capacity, most_room, lever_depletes=False)
    left.set(xlabel=levers["p"], xlim=(0.0, most_fishing), title=look.title(pond))
    right.set(xlabel=levers["L"], xlim=(0.0, most_room), title="Any species")
    for axes, setting in [(left, ceiling), *((right, it.capacity) for it in study.ponds.values())]:
        axes.axvline(setting, color=style.GREY, linestyle=":", linewidth=1.2, label="These inputs")
    style.legend(figure, columns=4)
    drawn = [
        by_fishing[by_fishing.lever <= most_fishing].assign(against=levers["p"]),
        by_room[by_room.lever <= most_room].assign(against=levers["L"]),
    ]
    return Plot(
        name="folds",
        caption="Equilibria against fishing pressure and against capacity. This is our addition.",
        alt=f"Two bifurcation diagrams. {prose.hysteresis(study)} {prose.capacity_folds(study)}",
        figure=figure,
        data=pd.concat(drawn).rename(columns={"stock": STOCK}),
    )


def risk(study: Study) -> Plot:
    fish, settings = HUNDRED * study.risk_stockings, study.parameters.risk
    chance, error = 100 * study.risk.value, 100 * study.risk.error
    labels = "Stocking (fish)", "Runs ending in the low state (%)"
    figure, axes = style.canvas(*labels)
    draw_risk(axes, fish, study.risk, look.title(study.choice))
    draw_tolerance(axes, settings.tolerance)
    axes.axvline(HUNDRED * study.stocking, color=style.VERMILION, ls=":", label="Advised stocking")
    axes.set(xlim=(0.0, 1.02 * fish[-1]), ylim=(0.0, None))
    style.legend(figure)
    return Plot(
        name="risk",
        caption=f"The chance of being in the low state after {counted(settings.horizon, 'year')}, "
        "with a band of two standard errors. This is our addition.",
        alt=f"Risk against the stocking. {prose.risk(study)}",
        figure=figure,
        data=pd.DataFrame({labels[0]: fish, labels[1]: chance, "Standard error (%)": error}),
    )


def seasons(study: Study) -> Plot:
    pond = study.choice
    seasonal = study.seasonal[pond.name]
    times, runs = seasonal.run(study.stocking, np.array(_OPENINGS), study.parameters.runs.months)
    every = -(-len(times) // 500)
    times, runs = times[::every], runs[::every]
    paths = {f"Stocked on 1 {MONTHS[it]}": run for it, run in zip(_OPENINGS, runs.T, strict=True)}
    figure, axes = style.canvas("Time since stocking (months)", STOCK)
    for (label, path), dashes in zip(paths.items(), look.DASHES, strict=False):
        axes.plot(times, path, linestyle=dashes, linewidth=1.4, label=label)
    paths["No seasons"] = solve(pond.fishery, study.stocking, times)
    axes.plot(times, paths["No seasons"], color=style.INK, linewidth=1.0, label="No seasons")
    axes.set_ylim(bottom=0.0)
    style.legend(figure)
    return Plot(
        name="seasons",
        caption=f"A stocking of {trout(study.stocking)} {pond.name} under seasonal growth and "
        "fishing, by the date on which it is made. This is our addition.",
        alt=f"Stock over time. {prose.seasons(study)} {advice.seasonal_advice(seasonal)}",
        figure=figure,
        data=pd.DataFrame({TIME: times, **{f"{k} (hundreds)": v for k, v in paths.items()}}),
    )
