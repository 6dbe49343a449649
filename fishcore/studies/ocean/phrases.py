"""The ocean study's quantities as they read in a sentence."""

import math

from fishcore.studies.ocean.model import Path
from fishcore.wording import counted, number


def year(moment: float) -> str:
    """The calendar year in which `moment` falls."""
    return str(math.floor(moment + 1e-9))


def mass(megatonnes: float) -> str:
    return f"{number(round(float(megatonnes), 3))} Mt"


def share(fraction: float) -> str:
    """A share of one as a percentage, with the digits that it needs: 5%, 6.23%."""
    return f"{number(round(100 * float(fraction), 4))}%"


def points(change: float) -> str:
    """A change in a yearly rate, in percentage points."""
    return counted(100 * change, "point")


def fate(path: Path) -> str:
    """What becomes of a stock, as a predicate: "crosses the crisis line in 2018"."""
    if (empty := path.empty_year) is not None:
        return "is already gone" if empty == path.years[0] else f"is gone by {math.ceil(empty)}"
    ending = f"{mass(path.final)} in {year(path.years[-1])}"
    if (crisis := path.crisis_year) is None:
        return f"stays above the crisis line and ends at {ending}"
    if crisis == path.years[0]:
        return f"starts below the crisis line and ends at {ending}"
    return f"crosses the crisis line in {year(crisis)} and ends at {ending}"
