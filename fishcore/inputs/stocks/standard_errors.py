"""An index's standard errors or CVs, as standard errors of ln(index)."""

import math
from statistics import median

from fishcore.formatting import quoted
from fishcore.inputs.stocks.choices import ErrorScale
from fishcore.inputs.stocks.column import Column
from fishcore.inputs.stocks.headers import words
from fishcore.inputs.stocks.notes import spans

_LARGEST_USUAL, _LARGEST = 1.0, 3.0
"""For the median log error of an index, and for any one."""

_GUESSES = {
    "log": "Standard errors were read as those of ln(index), which are close to CVs. "
    "If they are in the index's own unit, give --se-scale absolute.",
    "absolute": "Standard errors that are too large to be those of ln(index) were read in the "
    "index's own unit. If that is wrong, give --se-scale.",
}


def log_errors(
    column: Column,
    given: dict[int, float],
    index: dict[int, float],
    scale: ErrorScale | None,
    notes: list[str],
) -> dict[int, float]:
    """An error for each year of `index`, or none at all. A CV becomes √ln(1 + CV²)."""
    given = {year: error for year, error in given.items() if year in index}
    if not given:
        notes.append(f"{quoted(column.name)} is not used: it has no value in a year of its index.")
        return {}
    for year, error in given.items():
        if error < 0:
            raise column.error_in(year, f"the error for {year} is negative; correct it or write NA")
    label = f"{column.name} {column.unit}"
    if "%" in label or "percent" in words(label):
        given = {year: error / 100 for year, error in given.items()}
    scale = scale or _scale(label, median(given.values()), notes)
    errors = {year: _on_log_scale(error, index[year], scale) for year, error in given.items()}
    worst = max(errors, key=errors.__getitem__)
    if errors[worst] > _LARGEST or median(errors.values()) > _LARGEST_USUAL:
        raise column.error_in(
            worst,
            f"{given[worst]:g} is too large for an error on the {scale} scale; "
            "write 20% as 0.2, or give --se-scale",
        )
    if lacking := [year for year in index if year not in errors]:
        notes.append(f"{quoted(column.name)} is missing in {spans(lacking)}; its largest is used.")
    return {year: errors.get(year, errors[worst]) for year in index}


def _scale(label: str, typical: float, notes: list[str]) -> ErrorScale:
    named = set(words(label).split())
    if "cv" in named:
        return "cv"
    if named & {"log", "ln", "logse"}:
        return "log"
    scale: ErrorScale = "absolute" if typical > _LARGEST_USUAL else "log"
    notes.append(_GUESSES[scale])
    return scale


def _on_log_scale(error: float, index: float, scale: ErrorScale) -> float:
    if scale == "log":
        return error
    variation = error / index if scale == "absolute" else error
    return math.sqrt(math.log1p(variation**2))
