"""A catch for every year of an unbroken run."""

from fishcore.inputs.stocks import limits
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Column, spans, values
from fishcore.inputs.stocks.grid import quoted, some


def yearly_catch(columns: list[Column], choices: Choices, notes: list[str]) -> dict[int, float]:
    """The sum of `columns` by year. Years with no catch are dropped at the ends, and only there."""
    _check_one_unit(columns)
    parts = [_not_negative(column, values(column, choices, notes)) for column in columns]
    years = sorted(set.intersection(*map(set, parts)))
    first = columns[0]
    if not years:
        limited = " in the years chosen" if choices.first_year or choices.last_year else ""
        raise first.error(first.cells[0], f"there are no catches{limited}; give one for each year")
    for column, part in zip(columns, parts, strict=True):
        _check_no_gap(column, part, years[0], years[-1])
    if len(years) > limits.MOST_YEARS:
        raise first.table.grid.error("", limits.too_many("years", limits.MOST_YEARS))
    if ends := {cell.year for cell in first.cells if choices.covers(cell.year)} - set(years):
        notes.append(f"The catch is missing in {spans(sorted(ends))}, so that is left out.")
    if len(columns) > 1:
        notes.append(f"The catch is the sum of {some(quoted(c.name) for c in columns)}.")
    return {year: sum(part[year] for part in parts) for year in years}


def _check_one_unit(columns: list[Column]) -> None:
    units = {column.unit.casefold(): quoted(column.unit) for column in columns if column.unit}
    if len(units) > 1:
        cause = f"mixed units: {some(units.values())}; convert the catches to one unit"
        raise columns[0].table.header_error(cause)


def _not_negative(column: Column, catch: dict[int, float]) -> dict[int, float]:
    for year, amount in catch.items():
        if amount < 0:
            remedy = "correct it, or write NA if it stands for a missing value"
            raise column.error_in(year, f"the catch of {year} is negative ({amount:g}); {remedy}")
    return catch


def _check_no_gap(column: Column, catch: dict[int, float], first: int, last: int) -> None:
    if gap := [year for year in range(first, last) if year not in catch]:
        raise column.error_in(
            gap[0],
            f"the catch is missing in {spans(gap)}, which leaves a gap; fill it in (0 if nothing "
            f"was caught), or start after it with --first-year {gap[-1] + 1}",
        )
