"""Add up the rows of each year: never a total with its own parts, and never a hole in silence."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishcore.formatting import counted, quoted, some
from fishcore.inputs.stocks.cells import is_number, is_plain
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Values
from fishcore.inputs.stocks.headers import Role, is_total, words
from fishcore.inputs.stocks.notes import amount, option, spans
from fishcore.inputs.stocks.select import folded
from fishcore.inputs.stocks.texts import Mask, Texts, combined, positions_by_code, repeats
from fishcore.inputs.stocks.timing import shares
from fishcore.models.arrays import Array

_EVERYTHING = re.compile(
    r"(?:all|tous|toutes|tod[ao]s|semua)(?! (?:other|les autres|[lo]?[ao]s (?:otr|outr|dem)))\b.*"
    r"|.* totals?|world|monde|mundo|global|combined|overall|ensemble|annual|annuel|anual"
    r"|(?:whole|full) year|catch(?:es)?"
)
_GROUP_OF_COUNTRIES = re.compile(
    r"(?:eu|eea|ea) \d+\b.*|european union \d+.*|africa|asia|europe|oceania|americas"
    r"|(?:north|south) america|.* income(?: countries)?"
)
_AVERAGE = re.compile("mean|average|moyenne|promedio|media|rata rata")
_WHOLE_YEAR = "whole year"
_ROUNDING = 0.005
"""By how much of itself a total may differ from the sum of its rounded parts."""
_NOTABLE = 0.02
"""The share of a year's catch that a part must have had, for its absence to be told."""
_MOST_PARTS = 2000


@dataclass(frozen=True, eq=False)
class _Dimension:
    """One way in which the catch is divided, with the part that each cell is of."""

    name: str
    role: Role
    parts: Texts


def _dimensions(found: Values) -> list[_Dimension]:
    column = found.column
    every = [_Dimension(it.name, it.role, column.label(it)) for it in column.labels]
    if len(column.times.distinct) > len(found.years(column.years > 0)):
        every.append(_Dimension("", Role.PERIOD, column.times))
    every = [_by_month(it) if it.role is Role.PERIOD else it for it in every]
    return [it for it in every if len(it.parts.distinct) > 1]


def _by_month(periods: _Dimension) -> _Dimension:
    """Dates as their months, so that they can be compared from year to year."""
    times = periods.parts.distinct
    if not any(found := shares(times)):
        return periods if periods.name else _Dimension("", Role.PERIOD, Texts.repeated("", 1))
    dated = not all(map(is_number, times))
    months = {
        time: _WHOLE_YEAR if dated and is_plain(time) else f"month {int(12 * share + 1.01)}"
        for time, share in zip(times, found, strict=True)
        if share is not None
    }
    parts = periods.parts.rewritten(lambda time: months.get(time, time))
    return _Dimension(periods.name, Role.PERIOD, parts)


def by_year(found: Values) -> dict[int, float]:
    """The sum of each year's known values."""
    years, numbers = found.column.years[found.known], found.numbers[found.known]
    if not len(years):
        return {}
    first = int(years.min())
    return {
        year: math.fsum(numbers[cells].tolist())
        for year, cells in enumerate(positions_by_code(years - first), start=first)
        if len(cells)
    }


def without_totals(found: Values, choices: Choices, notes: list[str]) -> Values:
    """The cells to add up. A total is left out wherever its parts are there too."""
    for name in [dimension.name for dimension in _dimensions(found)]:
        dimensions = _dimensions(found)
        if own := next((it for it in dimensions if it.name == name), None):
            others = [it for it in dimensions if it is not own and it.role is not Role.UNKNOWN]
            found = _without_own_totals(found, own, others, notes)
    for dimension in _dimensions(found):
        _check_not_nested(found, dimension)
        _check_no_hidden_total(found, dimension, choices, notes)
    return found


def _sums_up(part: str) -> bool:
    return is_total(part) or bool(_EVERYTHING.fullmatch(words(part)))


def _without_own_totals(
    found: Values, own: _Dimension, others: list[_Dimension], notes: list[str]
) -> Values:
    whole = {part for part in own.parts.distinct[:_MOST_PARTS] if _sums_up(part)}
    summary = _GROUP_OF_COUNTRIES if own.role is Role.COUNTRY else _AVERAGE
    groups = {part for part in own.parts.distinct[:_MOST_PARTS] if summary.fullmatch(words(part))}
    blank = not whole and not groups and "" in own.parts.distinct
    if not whole and not groups and not blank:
        return found
    totals = own.parts.where(({""} if blank else whole | groups).__contains__)
    years, catch = found.column.years, np.nan_to_num(found.numbers)
    keys = [it for it in others if _is_shared(it, totals)]
    cells = combined(years, *(it.parts.codes for it in keys))
    parts = np.bincount(cells, np.where(totals, 0, catch))
    grand = np.zeros(len(cells), dtype=bool)  # A total over every fleet may leave the fleet blank.
    for key in keys:
        grand |= totals & ~key.parts.where(bool)
    has_parts = np.where(grand, np.bincount(years, ~totals * catch)[years], parts[cells]) > 0
    dropped = totals & (has_parts | ~found.known)
    if blank:  # A spreadsheet's subtotal has no label, but nor has a catch of unknown gear.
        equal = np.isclose(np.bincount(cells, totals * catch), parts, rtol=_ROUNDING)[cells]
        several = (np.bincount(cells, ~totals & (catch > 0)) > 1)[cells]
        if 2 * (dropped & equal & several).sum() <= (dropped & found.known).sum():
            return found
    for total in sorted(whole):
        compared = dropped & ~grand & own.parts.where(total.__eq__)
        stated = np.bincount(cells, compared * catch)
        if (
            len(whole) == 1
            and (over := compared & _exceeds(parts, stated)[cells] & (catch > 0)).any()
        ):
            raise found.column.error(over.argmax(), _overlap(own, total))
        if (short := _exceeds(stated, parts)).any():
            notes.append(
                f"In {spans(found.years(compared & short[cells]))}, {quoted(total)} is more than "
                f"the sum of its parts, by {amount((stated - parts)[short])}: some may be missing."
                + (f" To read it instead, give {_where(own, '=', total)}." if own.name else "")
            )
    if (dropped & found.known).any():
        names = some(quoted(part) for part in own.parts.take(np.flatnonzero(dropped)).distinct)
        notes.append(
            f"The rows of {names} ({amount(catch[dropped])}) are totals, and were not added."
        )
    return found.only(~dropped)


def _is_shared(other: _Dimension, totals: Mask) -> bool:
    """Whether totals are given for each part of `other`, and it is not just their own code."""
    theirs, rest = (set(other.parts.take(np.flatnonzero(m)).filled) for m in (totals, ~totals))
    return bool(theirs & rest)


def _exceeds(larger: NDArray[Any], smaller: NDArray[Any]) -> Mask:
    return larger > (1 + 2 * _ROUNDING) * smaller + (larger > 20) * 2


def _where(dimension: _Dimension, sign: str, part: str) -> str:
    return option("--where", f"{dimension.name}{sign}{part}")


def _overlap(own: _Dimension, total: str) -> str:
    cause = f"the other rows add up to more than {quoted(total)}, so they may overlap"
    if not own.name:
        return f"{cause}; keep either the whole years or their parts"
    return (
        f"{cause}; read the total with {_where(own, '=', total)}, or if they do not, "
        f"add the others with {_where(own, '!=', total)}"
    )


def _check_not_nested(found: Values, areas: _Dimension) -> None:
    """ICES gives the catch of area 27, of its subarea 27.4 and of division 27.4.a, each in full."""
    if areas.role is not Role.AREA:
        return
    caught = areas.parts.take(np.flatnonzero(found.numbers > 0)).distinct
    known = {folded(area): area for area in caught}
    nested = (
        (known[outer], area)
        for area in sorted(caught, key=len)
        for cut in re.finditer(r"[._]", area)
        if (outer := folded(area[: cut.start()])) in known
    )
    for outer, inner in nested:
        within, around = (
            areas.parts.where(area.__eq__) & (found.numbers > 0) for area in (inner, outer)
        )
        if found.years(within) & found.years(around):
            raise found.column.error(
                within.argmax(),
                f"{quoted(inner)} is a part of {quoted(outer)}, which is there too; name the areas "
                f"to add, as with {_where(areas, '=', outer)}",
            )


def _by_part(found: Values, dimension: _Dimension, weights: Array | Mask) -> Array:
    """The sum of `weights` for each part and each year, from the first."""
    years = found.column.years
    first = int(years.min())
    shape = len(dimension.parts.distinct), int(years.max()) - first + 1
    cells = dimension.parts.codes * shape[1]
    cells += years
    cells -= first
    return np.bincount(cells, weights, math.prod(shape)).astype(float).reshape(shape)


def _check_no_hidden_total(
    found: Values, dimension: _Dimension, choices: Choices, notes: list[str]
) -> None:
    """A part that equals all the others together, year after year, is a total by another name.

    Unless the others keep fixed shares, as when a catch was split half and half by a rule.
    """
    if not dimension.name or not 3 <= len(dimension.parts.distinct) <= _MOST_PARTS:
        return
    catch = _by_part(found, dimension, np.nan_to_num(found.numbers))
    catch = catch[:, np.count_nonzero(catch, axis=0) > 2]
    largest = int(catch.sum(axis=1).argmax())
    catch = catch[:, catch[largest] > 0]
    if catch.shape[1] < 2 or not np.allclose(2 * catch[largest], catch.sum(axis=0), _ROUNDING / 2):
        return
    part = dimension.parts.distinct[largest]
    said = f"{quoted(part)} equals the sum of the other rows in every year"
    without = _where(dimension, "!=", part)
    asked = any(it.wanted and folded(it.value) == folded(part) for it in choices.conditions)
    if asked or np.ptp(catch / catch[largest], axis=1).max() < 2 * _ROUNDING:
        notes.append(f"{said} ({amount(catch[largest])}). If it is their total, give {without}.")
    else:
        raise found.column.error(
            dimension.parts.where(part.__eq__).argmax(),
            f"{said}, so it seems to be their total; leave it out with {without}, or name each "
            "part that is to be added with a --where of its own",
        )


def on_the_sum(found: Values) -> list[str]:
    """What was added, and which years may lack a part."""
    known = found.only(found.known)
    if not len(known.numbers):
        return []
    dimensions = _dimensions(known)
    over = [
        f"{quoted(it.name)} ({some(it.parts.filled, 6)})" if it.name else "the parts of the year"
        for it in dimensions
    ]
    added = f"{counted(len(known.numbers), 'value')} of {quoted(found.column.name)}"
    notes = [
        f"{added}, {amount(known.numbers.sum())} in all, were added up by year"
        + (f", over {some(over, 8)}." if over else "."),
        *_on_twins(known),
    ]
    absent = [
        note
        for it in dimensions
        if it.role is not Role.UNKNOWN and len(it.parts.distinct) <= _MOST_PARTS
        for note in (_lacking_periods if it.role is Role.PERIOD else _lacking_parts)(known, it)
    ]
    totals = any(_sums_up(part) for it in dimensions for part in it.parts.distinct[:_MOST_PARTS])
    return notes + (absent if absent or totals else _lacking_rows(found))


def _on_twins(known: Values) -> list[str]:
    """Rows that are the same in every cell may have been pasted twice."""
    column = known.column
    labels = [column.times, *map(column.label, column.labels)]
    dense = math.prod(len(texts.distinct) for texts in labels) <= 8 * len(column.rows)
    if dense and not repeats(*(texts.codes for texts in labels)):
        return []
    hashes = column.times.codes.astype(np.uint64)
    for texts in column.table.body.columns:
        hashes = (hashes ^ (hashes >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
        hashes += texts.codes[column.rows].astype(np.uint64)
    if np.diff(np.sort(hashes)).all():
        return []
    again = known.numbers > 0
    again[np.unique(hashes, return_index=True)[1]] = False
    if not again.any():
        return []
    return [
        f"Row {column.row_number(again.argmax())} is the same as an earlier row. Such repeats hold "
        f"{amount(known.numbers[again])}, in {spans(known.years(again))}, and were added too."
    ]


def _lacking_periods(known: Values, periods: _Dimension) -> list[str]:
    present = _by_part(known, periods, known.known) > 0
    recorded = present.any(axis=0)
    usual = 2 * present.sum(axis=1) >= recorded.sum()
    whole = np.array([not part or _sums_up(part) for part in periods.parts.distinct])
    lacking = (usual & ~whole)[:, None] & ~present & recorded & ~present[whole].any(axis=0)
    if not lacking.any():
        return []
    years = known.column.years.min() + np.flatnonzero(lacking.any(axis=0))
    last = lacking[:, lacking.any(axis=0)][:, -1]
    parts = some((periods.parts.distinct[code] for code in np.flatnonzero(last)), 6)
    place = f" in {quoted(periods.name)}" if periods.name else ""
    return [
        f"The catch may be incomplete in {spans(years.tolist(), 12)}, for want of a part of the "
        f"year that most years have: {years[-1]} lacks {parts}{place}."
    ]


def _lacking_parts(known: Values, dimension: _Dimension) -> list[str]:
    """A part with no row in a year between others, or none since a year when it mattered."""
    catch = _by_part(known, dimension, known.numbers)
    present = _by_part(known, dimension, known.known) > 0
    years = np.arange(catch.shape[1])
    latest = np.maximum.accumulate(np.where(present, years, 0), axis=1)
    notable = np.take_along_axis(catch > _NOTABLE * catch.sum(axis=0), latest, axis=1)
    resumes = np.logical_or.accumulate(present[:, ::-1], axis=1)[:, ::-1]
    whole = np.array(list(map(_sums_up, dimension.parts.distinct)))
    itemised = present.any(axis=0) & ~present[whole].any(axis=0)
    lacking = notable & ~present & ~whole[:, None] & itemised & (resumes | (years - latest <= 2))
    if not lacking.any():
        return []
    first, lean = int(known.column.years.min()), np.flatnonzero(lacking.any(axis=0))
    had = np.take_along_axis(catch, latest, axis=1)[:, lean[-1]]
    part = int(np.where(lacking[:, lean[-1]], had, 0).argmax())
    return [
        f"The catch may be incomplete in {spans((first + lean).tolist(), 12)}, for want of a "
        f"part of {quoted(dimension.name)}: {first + lean[-1]} has nothing for "
        f"{quoted(dimension.parts.distinct[part])}, which had {amount(had[part])} in "
        f"{first + latest[part, lean[-1]]}."
    ]


def _lacking_rows(found: Values) -> list[str]:
    """Where most years have the same number of rows, a later year that has fewer."""
    counts = np.bincount(found.column.years)
    usual = np.bincount(counts[counts > 0]).argmax()
    if 2 * (counts == usual).sum() <= (counts > 0).sum():
        return []
    since = np.arange(len(counts)) > (counts == usual).argmax()
    lean = np.flatnonzero(since & (counts > 0) & (counts < usual)).tolist()
    cause = f"where it has fewer than the usual {usual} rows"
    return [f"The catch may be incomplete in {spans(lean, 12)}, {cause}."] if lean else []
