"""A fishery's inputs and its equilibria."""

import pandas as pd

from fishcore.figures.exhibits import Table
from fishcore.figures.markup import math
from fishcore.studies.fishery import Study
from fishcore.wording import number


def parameters(study: Study) -> Table:
    terms, file = study.terms, study.file
    about = {
        "growth_rate": ("Growth rate", "r", terms.rate),
        "carrying_capacity": ("Carrying capacity", "K", terms.stock),
        "threshold": ("Survival threshold", "T", terms.stock),
        "shape": ("Shape", "p", ""),
        "effort": ("Effort", "E", terms.rate),
        "quota": ("Quota", "h", terms.catch),
        "ceiling": ("Ceiling on the catch", "c", terms.catch),
        "saturation": ("Saturation", "q", f"{terms.stock}, squared"),
        "limit": ("Limit", "L", terms.stock),
        "trigger": ("Trigger", "U", terms.stock),
    }
    rows = []
    for key, value in (file.growth.arguments | file.harvest.arguments).items():
        meaning, symbol, unit = about[key]
        rows.append((meaning, math(symbol), number(value, 7), unit))
    return Table(
        name="parameters",
        caption="The parameters, as given.",
        rows=pd.DataFrame(rows, columns=["Parameter", "Symbol", "Value", "Unit"], dtype=object),
    )


def equilibria(study: Study) -> Table:
    columns = [f"Stock ({study.terms.stock})", "Stability", f"Catch ({study.terms.catch})"]
    rows: list[tuple[object, str, object]] = [
        (point.stock, point.stability.capitalize(), study.fishery.harvest(point.stock))
        for point in study.equilibria
    ]
    return Table(
        name="equilibria",
        caption="The stocks at which growth and catch balance.",
        rows=pd.DataFrame(rows or [(None, "No equilibrium", None)], columns=columns),
    )
