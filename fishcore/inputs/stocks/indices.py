"""Indices of abundance, from their own columns or from effort."""

import numpy as np

from fishcore.inputs.series import Index
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Column, spans, values
from fishcore.inputs.stocks.grid import quoted
from fishcore.inputs.stocks.roles import Measure
from fishcore.inputs.stocks.standard_errors import log_errors
from fishcore.models.arrays import Array
from fishcore.wording import printable

_MISSING_CODES = (-99, -999, -9999)


def measured(
    measure: Measure, catch: dict[int, float], choices: Choices, notes: list[str]
) -> Index | None:
    """The index in the years of `catch`, unless it has no value in any of them."""
    column = measure.index
    seen = _observed(column, catch, choices, notes)
    if not seen:
        return None
    errors = None
    if measure.errors:
        given = _without_codes(measure.errors, values(measure.errors, choices, notes), notes)
        errors = log_errors(measure.errors, given, seen, choices.se_scale, notes)
    return Index(
        printable(column.name), _over(catch, seen), _over(catch, errors) if errors else None
    )


def catch_per_effort(
    column: Column, catch: dict[int, float], choices: Choices, notes: list[str]
) -> Index | None:
    """Catch over effort, in the years that have some of both."""
    rates = {y: catch[y] / effort for y, effort in _observed(column, catch, choices, notes).items()}
    if idle := [year for year, rate in rates.items() if not rate]:
        notes.append(f"Nothing was caught in {spans(idle)}, so there is no index for that.")
    notes.append(f"The index is the catch divided by {quoted(column.name)}.")
    rates = {year: rate for year, rate in rates.items() if rate}
    return Index("catch per unit effort", _over(catch, rates)) if rates else None


def _observed(
    column: Column, catch: dict[int, float], choices: Choices, notes: list[str]
) -> dict[int, float]:
    """The column's positive values in the years of `catch`."""
    given = _without_codes(column, values(column, choices, notes), notes)
    name = quoted(column.name)
    if outside := [year for year in given if year not in catch]:
        notes.append(f"{name} is not used in {spans(outside)}, for want of a catch.")
    given = {year: value for year, value in given.items() if year in catch}
    for year, value in given.items():
        if value < 0 or (value == 0 and catch[year]):
            problem = "negative" if value else "zero, though there was a catch"
            remedy = "it must be positive, so correct it, or write NA if there was no observation"
            raise column.error_in(year, f"the value for {year} is {problem}; {remedy}")
    if idle := [year for year, value in given.items() if not value]:
        notes.append(f"{name} is zero in {spans(idle)}, with no catch: that is no observation.")
    return {year: value for year, value in given.items() if value}


def _without_codes(column: Column, given: dict[int, float], notes: list[str]) -> dict[int, float]:
    if coded := [year for year, value in given.items() if value in _MISSING_CODES]:
        notes.append(f"In {quoted(column.name)}, {given[coded[0]]:g} was read as missing.")
    return {year: value for year, value in given.items() if year not in coded}


def _over(catch: dict[int, float], by_year: dict[int, float]) -> Array:
    return np.array([by_year.get(year, np.nan) for year in catch])
