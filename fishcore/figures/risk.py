"""The picture of risk against a lever, drawn onto given axes."""

from matplotlib.axes import Axes

from fishcore.dynamics.risk import Estimate
from fishcore.figures import style
from fishcore.models.arrays import Array
from fishcore.studies.chances import share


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
