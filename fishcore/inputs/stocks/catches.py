"""From the catch's columns to one catch a year. What is left out is told, with its amount."""

import math
from dataclasses import dataclass

import numpy as np

from fishcore.errors import InputError
from fishcore.formatting import quoted, some
from fishcore.inputs.stocks import summing
from fishcore.inputs.stocks.choices import Choices, GapFill
from fishcore.inputs.stocks.column import Column, Label, Values, in_chosen_years, on_times, values
from fishcore.inputs.stocks.decode import MOST_YEARS, too_many
from fishcore.inputs.stocks.headers import Role, is_total
from fishcore.inputs.stocks.notes import amount, option, spans
from fishcore.inputs.stocks.texts import combined, repeats
from fishcore.inputs.stocks.units import same_unit


@dataclass(frozen=True)
class Catch:
    by_year: dict[int, float]
    """For a run of consecutive years."""
    filled: tuple[int, ...]
    earlier: float
    """What the file records before the years chosen."""


@dataclass(frozen=True, eq=False)
class _Part:
    """One column's share of the catch."""

    column: Column
    by_year: dict[int, float]
    unknown: set[int]
    """Years with a value that is flagged as unknown, or blank after its series began."""
    flagged: set[int]

    @property
    def holes(self) -> list[int]:
        years = range(min(self.by_year, default=0), max(self.by_year, default=0))
        return [year for year in years if year not in self.by_year]


def yearly_catch(columns: list[Column], choices: Choices, notes: list[str]) -> Catch:
    """The sum of `columns` by year. Years with no catch are dropped at the ends, and only there."""
    _check_one_unit(columns)
    parts = [_part(column, choices, notes) for column in columns]
    _check_no_total(parts)
    first = columns[0]
    catch = _known_sums(parts)
    if not catch:
        limited = " in the years chosen" if choices.first_year or choices.last_year else ""
        raise first.error(0, f"there are no catches{limited}; give one for each year")
    years = range(min(catch), max(catch) + 1)
    if len(years) > MOST_YEARS:
        raise first.table.grid.error("", too_many("years", MOST_YEARS))
    listed = {
        int(year) for part in parts for year in np.flatnonzero(np.bincount(part.column.years))
    }
    if ends := listed.difference(years):
        notes.append(f"The catch is missing in {spans(ends)}, so that is left out.")
    if len(columns) > 1:
        notes.append(f"The catch is the sum of {some((quoted(c.name) for c in columns), 30)}.")
    holed = [] if choices.sum or len(parts) == 1 else parts
    holes = {year for part in holed for year in part.holes if year in years}
    filled = sorted(holes | set(years).difference(catch))
    notes += _on_blanks(parts, set(catch), holes)
    if filled:
        if not choices.fill_gaps:
            raise _gap(next((p for p in holed if filled[0] in p.holes), parts[0]), filled, catch)
        catch = _bridged(catch, holed, filled, choices.fill_gaps, notes)
    return Catch(dict(sorted(catch.items())), tuple(filled), _cut_off(columns, choices, notes))


def _check_one_unit(columns: list[Column]) -> None:
    units = {same_unit(column.unit): quoted(column.unit) for column in columns if column.unit}
    if len(units) > 1:
        cause = f"mixed units: {some(units.values())}; convert the catches to one unit"
        raise columns[0].table.header_error(cause)


def _check_no_total(parts: list[_Part]) -> None:
    for total in (part for part in parts if len(parts) > 1 and _is_total(part, parts)):
        raise total.column.table.header_error(
            f"{quoted(total.column.name)} is a total, and cannot be added to its own parts; "
            "give --catch-column for it alone, or for the others alone"
        )


def _is_total(part: _Part, parts: list[_Part]) -> bool:
    """By its name, unless the others are subtotals too; or by being the sum of varying parts."""
    others = [other for other in parts if other is not part]
    rest = np.array([[it.by_year.get(year, 0.0) for year in part.by_year] for it in others])
    own = np.array(list(part.by_year.values()))
    if is_total(part.column.name):
        return not all(is_total(it.column.name) for it in others) and bool(
            (own >= 0.99 * rest.max(axis=0)).all()
        )
    if len(others) < 2 or len(own) < 3 or not own.all():
        return False
    return np.allclose(rest.sum(axis=0), own, rtol=1e-3) and np.ptp(rest / own, axis=1).max() > 0.01


def _part(column: Column, choices: Choices, notes: list[str]) -> _Part:
    found = values(column, choices, notes)
    if (negative := found.numbers < 0).any():
        cell = negative.argmax()
        raise found.column.error(
            cell,
            f"the catch of {found.column.years[cell]} is negative ({found.numbers[cell]:g}); "
            "correct it, or write NA if it stands for a missing value",
        )
    notes += on_times(found.column)
    found = _once_for_all_surveys(found, notes)
    if choices.sum:
        found = summing.without_totals(found, choices, notes)
        notes += summing.on_the_sum(found) if repeats(found.column.years) else []
    else:
        _check_one_series(found.only(found.known))
    unknown = _unknown_years(found, choices, notes)
    return _Part(found.column, summing.by_year(found), unknown, found.years(found.flagged))


def _once_for_all_surveys(found: Values, notes: list[str]) -> Values:
    """A table with a row for each survey and year may repeat the year's catch in each."""
    column = found.column
    surveys = [it for it in column.labels if it.role is Role.SURVEY]
    if not surveys or not repeats(column.years):
        return found
    others = (column.label(it).codes for it in column.labels if it.role in _DIVISIONS)
    cells = combined(column.times.codes, *others)
    survey = column.label(surveys[0]).codes
    stated = np.full(cells.max() + 1, np.nan)
    stated[cells[found.known]] = found.numbers[found.known]
    if repeats(cells, survey) or (found.known & (found.numbers != stated[cells])).any():
        return found
    order = np.argsort(~found.known, kind="stable")
    kept = np.zeros(len(cells), dtype=bool)
    kept[order[np.unique(cells[order], return_index=True)[1]]] = True
    if (found.known & ~kept).any():
        notes.append(f"The catch is repeated for each {quoted(surveys[0].name)}, and counts once.")
    return found.only(kept)


_DIVISIONS = (Role.PART, Role.AREA, Role.COUNTRY, Role.SPECIES, Role.PERIOD)


def _check_one_series(known: Values) -> None:
    """Without `--sum`, each year has one value, and all are of one gear or fleet."""
    column = known.column
    varied = [label for label in column.labels if len(column.label(label).filled) > 1]
    if repeat := known.first_repeat():
        cell, first = repeat
        remedy = "for adding up the rows of each year, give --sum"
        apart = (it for it in varied if not repeats(column.years, column.label(it).codes))
        if label := next((it for it in apart if it.role is not Role.PERIOD), None):
            remedy += f", or keep one part, as with {_one_part(column, label)}"
            if label.role is Role.UNKNOWN and label.name:
                remedy += f"; if they are stocks, give {option('--stock-column', label.name)}"
        elif known.numbers[cell] == known.numbers[first]:
            remedy += "; if a row is there twice, delete one"
        raise column.table.row_error(
            column.rows[cell],
            f"the year {column.years[cell]} is repeated (first in row {column.row_number(first)}); "
            + remedy,
        )
    for label in (label for label in varied if label.role is Role.PART):
        parts = column.label(label)
        raise column.table.row_error(
            column.rows[parts.where(parts.filled[1].__eq__).argmax()],
            f"the rows are of {some(map(quoted, parts.filled), 6)}; give --sum to read them as one "
            f"catch, or keep one, as with {_one_part(column, label)}",
            label.name,
        )


def _one_part(column: Column, label: Label) -> str:
    if not label.name:
        return "--where, once their column has a name"
    return option("--where", f"{label.name}={column.label(label).filled[0]}")


def _unknown_years(found: Values, choices: Choices, notes: list[str]) -> set[int]:
    """A blank before a fleet's first catch is no catch. A later one is not known."""
    blank = ~found.known & ~found.flagged
    column = found.column
    if not blank.any():
        return found.years(found.flagged)
    divisions = (it for it in column.labels if it.role not in (Role.PERIOD, Role.SURVEY))
    series = combined(np.zeros_like(column.years), *(column.label(it).codes for it in divisions))
    began = np.full(series.max() + 1, 10_000)
    np.minimum.at(began, series[found.known], column.years[found.known])
    early = blank & (column.years < began[series])
    if choices.sum and (idle := found.years(early) & found.years(found.known)):
        notes.append(f"In {spans(idle)}, blanks before a part's first catch count as zero.")
    return found.years(found.flagged | (blank & ~early))


def _known_sums(parts: list[_Part]) -> dict[int, float]:
    """Each year's sum of what is known. Zeros and an unknown value do not make a zero."""
    years = sorted({year for part in parts for year in part.by_year})
    sums = {year: math.fsum(part.by_year.get(year, 0.0) for part in parts) for year in years}
    unknown = {year for part in parts for year in part.unknown}
    return {year: total for year, total in sums.items() if total or year not in unknown}


def _on_blanks(parts: list[_Part], years: set[int], holes: set[int]) -> list[str]:
    notes = []
    for part in parts:
        name = quoted(part.column.name)
        lacking = years.difference(part.by_year, part.unknown, holes)
        began = min(part.by_year, default=10_000)
        if early := {year for year in lacking if year < began}:
            notes.append(
                f"{name} is blank in {spans(early)}, before it began; that counts as zero."
            )
        if partial := (years & part.unknown | lacking) - early - holes:
            what = name if len(parts) > 1 else "a part of it"
            notes.append(
                f"The catch is incomplete in {spans(partial, 12)}, where {what} is blank or not "
                "known. Only the rest is counted."
            )
    return notes


def _gap(part: _Part, gaps: list[int], catch: dict[int, float]) -> InputError:
    withheld = " (or flagged as not known)" if part.flagged.intersection(gaps) else ""
    later = f"start after it with --first-year {gaps[-1] + 1}"
    return part.column.error_in(
        gaps[0],
        f"the catch is missing{withheld} in {spans(gaps)}, which leaves a gap; fill it in (0 if "
        "nothing was caught), "
        "bridge it with --fill-gaps interpolate or --fill-gaps zero, or "
        + (later if gaps[-1] < max(catch) else f"end before it with --last-year {gaps[0] - 1}"),
    )


def _bridged(
    catch: dict[int, float], parts: list[_Part], gaps: list[int], fill: GapFill, notes: list[str]
) -> dict[int, float]:
    """A hole in one fleet is bridged from that fleet's years, and any other from the totals."""

    def between(known: dict[int, float], year: int) -> float:
        years = sorted(known)
        line = np.interp(year, years, [known[other] for other in years])
        return float(line) if fill == "interpolate" else 0.0

    full = dict(catch)
    for part in parts:
        for year in set(part.holes).intersection(gaps):
            full[year] = full.get(year, 0.0) + between(part.by_year, year)
    full |= {year: between(full, year) for year in gaps if year not in full}
    added = amount(full[year] - catch.get(year, 0.0) for year in gaps)
    how = f"interpolated, which adds {added}" if fill == "interpolate" else "taken as zero"
    notes.append(f"The catch that is missing in {spans(gaps, 30)} was {how}.")
    return full


def _cut_off(columns: list[Column], choices: Choices, notes: list[str]) -> float:
    """Tell of the catch outside the years chosen, and return the part that is before them."""
    if not choices.first_year and not choices.last_year:
        return 0.0
    outside = [column.only(~in_chosen_years(column, choices)) for column in columns]
    years = np.concatenate([column.years for column in outside])
    catch = np.concatenate([column.roughly for column in outside])
    if catch.any():
        cut = spans(np.unique(years[catch > 0]).tolist())
        notes.append(f"The years chosen leave out {cut}, and a catch of {amount(catch)}.")
    return float(catch[years < (choices.first_year or 0)].sum())
