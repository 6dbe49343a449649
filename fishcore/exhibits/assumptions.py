"""A result under low, middle and high assumptions: as a sentence, a table and curves of risk."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from fishcore.dynamics.assumptions import Range, assumed
from fishcore.dynamics.risk import Estimate
from fishcore.exhibits import style
from fishcore.exhibits.diagrams import draw_risk
from fishcore.exhibits.exhibit import Table
from fishcore.formatting import number, share
from fishcore.inputs.schema import RiskSettings
from fishcore.models.arrays import Array

NAMES = ("Low", "Middle", "High")
_LINES = ((style.GREEN, "--"), (style.BLUE, "-"), (style.VERMILION, "-."))


def spelt(setting: float | None) -> str:
    return "none" if setting is None else number(setting)


def otherwise(safe: Range[float | None]) -> str:
    """What becomes of the middle setting under the other assumptions, as a sentence."""
    if safe.low == safe.middle == safe.high:
        return "That holds with half the noise and errors that we assume, and with twice them."
    twice = "none that we tried is safe" if safe.high is None else f"it is {number(safe.high)}"
    return (
        f"With half the noise and errors that we assume the figure is {spelt(safe.low)}, and with "
        f"twice them {twice}."
    )


def range_table(
    name: str, caption: str, settings: RiskSettings, results: Mapping[str, Range[str]]
) -> Table:
    """The three sets of assumptions as columns, above the `results` that follow from each."""
    each = assumed(settings)
    rows = {
        "Assumed shock to the stock": each.map(lambda it: share(it.noise)),
        "Assumed error in each growth parameter": each.map(lambda it: share(it.parameter_error)),
        "Assumed error in a count": each.map(lambda it: share(it.count_error)),
        **results,
    }
    cells = [(label, *row.each) for label, row in rows.items()]
    return Table(name=name, caption=caption, rows=pd.DataFrame(cells, columns=["Quantity", *NAMES]))


def draw_risks(axes: Axes, levers: Array, risks: Range[Estimate]) -> dict[str, Array]:
    """A curve of risk for each set of assumptions, and the columns of its download."""
    data: dict[str, Array] = {}
    for name, risk, (colour, dashes) in zip(NAMES, risks.each, _LINES, strict=True):
        draw_risk(axes, levers, risk, f"{name} uncertainty", colour, dashes)
        data |= {f"{name}: risk": risk.value, f"{name}: standard error": risk.error}
    return data
