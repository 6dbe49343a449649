"""Phase lines, f(y) and the yield curves of the two strategies."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fishcore.dynamics.equilibria import Equilibrium
from fishcore.figures import phase, style
from fishcore.figures.exhibits import Plot
from fishcore.models.fishery import Fishery
from fishcore.studies.harvest import Study
from fishcore.studies.harvest.stock import Stock
from fishcore.wording import listed, number

STOCK = "Stock (tonnes)"
QUOTA_CASES = (("<", 0.75, style.BLUE), ("=", 1.0, style.GREEN), (">", 1.25, style.VERMILION))
"""Quotas below, at and above the MSY: the relation, the multiple and the colour."""

_Cases = Mapping[str, tuple[Fishery, Sequence[Equilibrium]]]


def effort_phase_lines(study: Study) -> Plot:
    stock = study.stock
    cases = {
        f"E = {number(effort)} {relation} r": (
            stock.under_effort(effort),
            stock.effort_equilibria(effort),
        )
        for relation, effort in (("<", 0.3 * stock.law.rate), (">", 1.2 * stock.law.rate))
    }
    return Plot(
        name="effort-phase",
        caption="Phase lines under two constant efforts. Arrows show which way the stock "
        "moves. The upper line answers to the source's first phase line; the lower is ours.",
        alt=_described(cases),
        figure=_phase_lines(stock, cases),
        data=_listed(cases),
    )


def quota_phase_lines(study: Study) -> Plot:
    cases = _quota_cases(study.stock)
    return Plot(
        name="quota-phase",
        caption="Phase lines under quotas, in tonnes a year, below, at and above the largest "
        "sustainable yield. The first two answer to the phase lines of the source's part (b).",
        alt=_described(cases),
        figure=_phase_lines(study.stock, cases),
        data=_listed(cases),
    )


def quota_rates(study: Study) -> Plot:
    cases, upper = _quota_cases(study.stock), study.stock.law.carrying_capacity
    figure, axes = style.canvas(STOCK, "f(y) (tonnes per year)")
    data = {}
    for (label, (rate, _)), (*_, colour) in zip(cases.items(), QUOTA_CASES, strict=True):
        data[STOCK], data[f"{label} (tonnes per year)"] = phase.draw_rate(
            axes, rate, (), upper, colour=colour, label=label
        )
    for _, points in cases.values():  # After the curves, so that the legend keeps the two apart.
        for point in points:
            phase.draw_dot(axes, point.stock, 0.0, point.stability)
    style.legend(figure, columns=2)
    return Plot(
        name="quota-rates",
        caption="A quota lowers the whole curve of growth, until it no longer reaches zero. "
        "Answers to the source's graph of f(y).",
        alt=f"Three parabolas, one below another. {_described(cases)}",
        figure=figure,
        data=pd.DataFrame(data),
    )


def yield_curves(study: Study) -> Plot:
    stock, label = study.stock, "Yield (tonnes per year)"
    stocks = np.linspace(stock.law.carrying_capacity, 0, 101)
    yields, efforts = stock.law(stocks), np.linspace(0, stock.law.rate, 101)
    figure, (left, right) = style.panels(1, 2, "Effort (per year)", label, 3.2, share_y=True)
    left.plot(efforts, yields, label="Sustainable yield")
    right.plot([0, stock.msy], [0, stock.msy])
    cliff = (stock.msy * np.array([1, 1, 2]), [stock.msy, 0, 0], "--")
    right.plot(*cliff, color=style.VERMILION, clip_on=False, label="Collapse")
    for axes, best in ((left, stock.msy_effort), (right, stock.msy)):
        axes.plot(best, stock.msy, "o", color=style.GREEN, label=f"Largest, {number(stock.msy)}")
    left.set(title="Constant effort", ylim=(0, 1.1 * stock.msy))
    right.set(title="Quota", xlabel="Quota (tonnes per year)")
    style.legend(figure)
    return Plot(
        name="yield-curves",
        caption="Both strategies reach the same largest yield: one on a rounded hill, the other at "
        "the edge of a cliff. Our drawing of the source's formulas.",
        alt=f"Yield is a parabola in effort, with a peak of {number(stock.msy)} tonnes a year at "
        f"{number(stock.msy_effort)}. Under a quota it rises in a line to the same height, and "
        "then drops to zero.",
        figure=figure,
        data=pd.DataFrame({"Effort (per year)": efforts, STOCK: stocks, label: yields}),
    )


def _quota_cases(stock: Stock) -> _Cases:
    quotas = {relation: multiple * stock.msy for relation, multiple, _ in QUOTA_CASES}
    return {
        f"h = {number(h)} {relation} rK/4": (stock.under_quota(h), stock.quota_equilibria(h))
        for relation, h in quotas.items()
    }


def _phase_lines(stock: Stock, cases: _Cases) -> Figure:
    figure, axes = style.canvas(STOCK, "", 1.0 + 0.4 * len(cases))
    for row, (rate, points) in enumerate(cases.values()):
        phase.draw_phase_line(axes, rate, points, stock.law.carrying_capacity, row)
    axes.set_yticks(range(len(cases)), list(cases))
    axes.set_ylim(len(cases) - 0.4, -0.5)
    axes.tick_params(axis="y", length=0, pad=10)
    axes.spines.left.set_visible(False)
    style.legend(figure)
    return figure


def _described(cases: _Cases) -> str:
    return " ".join(
        f"With {label}, "
        + (
            listed(f"{number(point.stock)} tonnes is {point.stability}" for point in points)
            if points
            else "there is no equilibrium"
        )
        + "."
        for label, (_, points) in cases.items()
    )


def _listed(cases: _Cases) -> pd.DataFrame:
    return pd.DataFrame(
        {"Case": label, STOCK: point.stock, "Stability": point.stability}
        for label, (_, points) in cases.items()
        for point in points
    )
