"""The standard pictures of dy/dt = f(y) and of risk, drawn onto given axes.

A filled dot is a stable equilibrium, an open dot an unstable one, and a half-filled dot a
semi-stable one. Each function labels what it draws, for the legend.
"""

from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishcore.dynamics.equilibria import Curve, Equilibrium, Stability, turning_points
from fishcore.dynamics.risk import Estimate
from fishcore.exhibits import style
from fishcore.formatting import share
from fishcore.models.arrays import Array, Values

LINE_STYLES: Mapping[Stability, str] = {
    Stability.STABLE: "-",
    Stability.UNSTABLE: "--",
    Stability.SEMI_STABLE: "-.",
}
_FILLS: Mapping[Stability, dict[str, Any]] = {
    Stability.STABLE: {},
    Stability.UNSTABLE: {"markerfacecolor": "white"},
    Stability.SEMI_STABLE: {"fillstyle": "right", "markerfacecoloralt": "white"},
}


def draw_dot(axes: Axes, x: float, y: float, stability: Stability) -> None:
    """One equilibrium."""
    label, fill = stability.capitalize(), _FILLS[stability]
    axes.plot(x, y, "o", color=style.INK, markersize=7, clip_on=False, label=label, **fill)


def draw_rate(
    axes: Axes,
    rate: Curve,
    points: Sequence[Equilibrium],
    upper: float,
    *,
    colour: str = style.BLUE,
    label: str | None = None,
) -> tuple[Array, Array]:
    """f(y) from 0 to `upper`, with its equilibria. Returns the stocks and rates drawn."""
    stocks = np.linspace(0.0, upper, 201)
    rates = rate(stocks)
    style.draw_level(axes, 0.0)
    axes.plot(stocks, rates, color=colour, label=label)
    for point in points:
        draw_dot(axes, point.stock, 0.0, point.stability)
    return stocks, rates


def draw_phase_line(
    axes: Axes, rate: Curve, points: Sequence[Equilibrium], upper: float, height: float = 0.0
) -> None:
    """A horizontal line at `height`, with an arrow for the flow between each two equilibria."""
    axes.plot([0.0, upper], [height, height], color=style.GREY, linewidth=1.0)
    for left, right in pairwise([0.0, *(point.stock for point in points), upper]):
        if right - left > 0.04 * upper:  # Any narrower, and the arrow would cover the dots.
            middle = (left + right) / 2
            marker, colour = (">", style.GREEN) if rate(middle) > 0 else ("<", style.VERMILION)
            axes.plot(middle, height, marker, color=colour, markersize=7)
    for point in points:
        draw_dot(axes, point.stock, height, point.stability)
    axes.set_xlim(0.0, upper)


def draw_trajectories(
    axes: Axes, times: Array, paths: Mapping[str, Array], points: Sequence[Equilibrium] = ()
) -> None:
    """Stocks over time, by legend label, over a thin line for each positive equilibrium.

    A label that starts with an underscore stays out of the legend.
    """
    for (label, path), colour in zip(paths.items(), cycle(style.PALETTE)):
        axes.plot(times, path, color=colour, label=label)
    for point in points:
        if point.stock > 0:
            label = f"{point.stability.capitalize()} equilibrium"
            style.draw_level(axes, point.stock, label, LINE_STYLES[point.stability], zorder=1.8)
    axes.set_ylim(bottom=0.0)


def draw_bifurcation(
    axes: Axes,
    holding_lever: Curve,
    upper: float,
    *,
    lower: float = 0.0,
    lever_depletes: bool = True,
    height: Curve = lambda stock: stock,
) -> pd.DataFrame:
    """Equilibrium stocks from `lower` to `upper` against the lever that holds each, with folds.

    Where more of the lever means fewer fish, as with effort, a branch is stable if it slopes
    down; for a lever such as the capacity, if it slopes up. Negative settings are left out.
    With the growth law as `height`, the diagram becomes the yield curve.
    Returns the points drawn, as the columns `lever`, `stock` and `stability`.
    """
    turns = turning_points(holding_lever, lower, upper)
    branches = []
    for left, right in pairwise([lower + 1e-6 * (upper - lower), *turns, upper]):
        stocks = np.linspace(left, right, 100)
        levers: Values = holding_lever(stocks)
        slopes_down = holding_lever(stocks[60]) < holding_lever(stocks[40])
        stability = Stability.STABLE if slopes_down == lever_depletes else Stability.UNSTABLE
        if levers.max() > 0:
            label, dashes = f"{stability.capitalize()} equilibrium", LINE_STYLES[stability]
            axes.plot(levers, height(stocks), dashes, color=style.BLUE, label=label)
        branches.append(pd.DataFrame({"lever": levers, "stock": stocks, "stability": stability}))
    for stock in turns:
        if holding_lever(stock) > 0:
            axes.plot(holding_lever(stock), height(stock), "D", color=style.VERMILION, label="Fold")
    axes.set_xlim(left=0.0)
    axes.set_ylim(bottom=0.0)
    return pd.concat(branches).query("lever >= 0").reset_index(drop=True)


def draw_risk(
    axes: Axes,
    levers: Array,
    risk: Estimate,
    label: str,
    colour: str = style.BLUE,
    dashes: str = "-",
) -> None:
    """Risk in percent, in a band of two standard errors."""
    low, high = (100 * (risk.value + side * 2 * risk.error).clip(0, 1) for side in (-1, 1))
    axes.fill_between(levers, low, high, color=colour, alpha=0.2, linewidth=0)
    axes.plot(levers, 100 * risk.value, dashes, color=colour, label=label)


def draw_tolerance(axes: Axes, tolerance: float) -> None:
    """A level line at the acceptable risk."""
    label = f"Acceptable risk, {share(tolerance)}"
    axes.axhline(100 * tolerance, color=style.INK, linewidth=0.9, label=label)
