"""How the report names and writes an assessment's quantities, on the page and in the terminal."""

from fishcore.assessment import Estimate
from fishcore.inputs.series import Series
from fishcore.wording import number, percent

MODELS = {"schaefer": "Schaefer", "fox": "Fox", "pella-tomlinson": "Pella–Tomlinson"}

_SYMBOLS = {"shape": "p", "process_sd": "process error"}


def symbol(name: str) -> str:
    """An estimate's name as a reader knows it: B/Bmsy for `B_over_Bmsy`."""
    return _SYMBOLS.get(name, name.replace("_over_", "/"))


def mass_unit(series: Series) -> str:
    return series.unit or "catch units"


def unit_of(name: str, series: Series) -> str:
    mass = mass_unit(series)
    units = {"K": mass, "Bmsy": mass, "MSY": f"{mass} a year", "r": "per year", "Fmsy": "per year"}
    return units.get(name, "")


def interval(estimate: Estimate) -> str:
    return f"{number(estimate.lower)} to {number(estimate.upper)}"


def chance(probability: float) -> str:
    """Never a certainty, which finitely many draws cannot give."""
    if 0.01 <= probability <= 0.99:
        return percent(probability)
    return "<1%" if probability < 0.5 else ">99%"


def period(series: Series) -> str:
    first, last = series.years[0], series.years[-1]
    return f"{first}–{last}" if last > first else str(first)


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
