"""The salmon's equilibria and sustainable yield, against effort."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishcore.dynamics.folds import holding_intensity
from fishcore.figures import phase, style
from fishcore.figures.exhibits import Plot
from fishcore.models.harvest import ConstantEffort
from fishcore.studies.chances import share
from fishcore.studies.chinook import Study
from fishcore.studies.chinook.stock import Stock
from fishcore.wording import number

EFFORT, YIELD = "Effort (per year)", "Yield (fish per year)"


def yield_curve(study: Study) -> Plot:
    stock = study.salmon
    stocks = np.linspace(stock.law.carrying_capacity, stock.fold_stock, 101)
    yields = stock.law(stocks)
    efforts, end = yields / stocks, 1.25 * stock.fold_effort
    figure, axes = style.canvas(EFFORT, YIELD)
    axes.plot(efforts, yields, label="Sustainable yield")
    cliff = ([stock.fold_effort, stock.fold_effort, end], [stock.fold_yield, 0, 0], "--")
    axes.plot(*cliff, color=style.VERMILION, clip_on=False, label="Collapse")
    _mark_best(axes, stock, stock.msy)
    axes.set(xlim=(0, end), ylim=(0, 1.1 * stock.msy))
    style.legend(figure)
    return Plot(
        name="yield-curve",
        caption=f"Sustainable yield peaks at {number(stock.msy)} fish a year, is "
        f"{number(stock.fold_yield)} at the semi-stable effort, and is nothing beyond it. Our "
        "drawing of the source's equation 12.",
        alt=f"Yield rises with effort to {number(stock.msy)} fish a year at "
        f"{number(stock.msy_effort)}, and drops to zero at {number(stock.fold_effort)}.",
        figure=figure,
        data=pd.DataFrame({EFFORT: efforts, YIELD: yields}),
    )


def cover(study: Study) -> Plot:
    return yield_curve(study)


def bifurcation(study: Study) -> Plot:
    stock, label = study.salmon, "Equilibrium stock (fish)"
    figure, axes = style.canvas(EFFORT, label, 3.8)
    holding = holding_intensity(stock.law, ConstantEffort(1.0))
    capacity, threshold = stock.law.carrying_capacity, stock.law.threshold
    drawn = phase.draw_bifurcation(axes, holding, capacity, lower=threshold)
    end = 1.25 * stock.fold_effort
    axes.plot([0, end], [0, 0], color=style.BLUE, clip_on=False)
    _mark_best(axes, stock, stock.msy_stock)
    axes.set_xlim(0, end)
    style.legend(figure, columns=2)
    return Plot(
        name="bifurcation",
        caption="As effort rises the stable stock falls and the threshold climbs, until they meet "
        f"at a fold. The best effort lies {share(stock.margin, 1)} short of it. Our addition.",
        alt=f"A stable branch from {number(capacity)} fish and an unstable one from "
        f"{number(threshold)} meet at {number(stock.fold_stock)} fish and an effort of "
        f"{number(stock.fold_effort)}. Zero is stable at every effort.",
        figure=figure,
        data=drawn.rename(columns={"lever": EFFORT, "stock": label, "stability": "Stability"}),
    )


def _mark_best(axes: Axes, stock: Stock, height: float) -> None:
    label = f"Best effort, {number(stock.msy_effort)}"
    axes.plot(stock.msy_effort, height, "o", color=style.GREEN, markersize=7, label=label)
