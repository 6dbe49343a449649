"""A result under low, middle and high assumptions: as a table and as curves of risk."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from fishcore.dynamics.assumptions import Range, assumed
from fishcore.dynamics.risk import Estimate
from fishcore.exhibits import style
from fishcore.exhibits.diagrams import draw_risk
from fishcore.exhibits.exhibit import Table
from fishcore.formatting import share
from fishcore.inputs.schema import RiskSettings
from fishcore.models.arrays import Array

NAMES = ("Low", "Middle", "High")
_LINES = ((style.GREEN, "--"), (style.BLUE, "-"), (style.VERMILION, "-."))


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
