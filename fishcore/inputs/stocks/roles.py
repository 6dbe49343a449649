"""Which of a stock's columns are its catch, its indices, their errors and its effort."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishcore.formatting import offered, quoted, some
from fishcore.inputs.stocks.cells import is_missing
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Column
from fishcore.inputs.stocks.decode import MOST_INDICES, too_many
from fishcore.inputs.stocks.headers import (
    Role,
    could_be_catch,
    heading,
    is_discard,
    is_generic,
    is_money,
    is_total,
    names_a_gear,
    subject,
    words,
)
from fishcore.inputs.stocks.notes import amount, option, spans
from fishcore.inputs.stocks.table import columns_named
from fishcore.inputs.stocks.texts import Mask
from fishcore.inputs.stocks.units import same_unit, units_meant

_FEWEST_YEARS = 4
"""In a table with fewer, a lone value in the first year may well be a series."""


@dataclass(frozen=True)
class Measure:
    """An index, and its errors if it has any."""

    index: Column
    errors: Column | None


@dataclass(frozen=True)
class Roles:
    catches: list[Column]
    measures: list[Measure]
    effort: Column | None


def assign(
    main: list[Column],
    extra_indices: list[Column],
    extra_errors: list[Column],
    choices: Choices,
    notes: list[str],
) -> Roles:
    """Roles for the columns of the main file, and of any index file and error file."""
    catches = _catches(main, choices, notes)
    rest = [column for column in main if not _among(column, catches)]
    chosen_errors = _named([*extra_errors, *extra_indices, *rest], choices.se_column)
    free = [column for column in (*rest, *extra_indices) if not _among(column, chosen_errors)]
    if choices.index_column or choices.effort_column:
        indices = _named(free[::-1], choices.index_column)
    else:
        indices = _indices(free, extra_indices)
    _check_indices(indices)
    errors = [*extra_errors, *(c for c in _having(free, Role.ERROR) if not _among(c, indices))]
    measures = _paired(indices, chosen_errors, errors, main[0])
    spare = choices.sum and len(_numeric(_having(free, Role.EFFORT))) == 1  # A rate may not add up.
    effort = _effort(free, choices, wanted=not indices or spare)
    used = [*catches, *indices, *(measure.errors for measure in measures), effort]
    unused = [c for c in (*rest, *extra_indices, *extra_errors) if not _among(c, used)]
    notes += _on_unused(_numeric(unused), catches)
    return Roles(catches, measures, effort)


def _on_unused(unused: list[Column], catches: list[Column]) -> list[str]:
    """Name every column of numbers. One that may be a catch has its total, and comes first."""
    first = catches[0]
    fleets = _role(first) is not Role.CATCH or names_a_gear(first.name) or is_total(first.name)
    fleets = fleets or (first.named_in_rows and not words(first.name).startswith("catch"))
    rivals = [
        column
        for column in unused
        if column.table is first.table
        and not _is_setting(column)
        and (
            _role(column) is Role.CATCH
            or is_discard(column.name)
            or (could_be_catch(column.name) and (fleets or names_a_gear(column.name)))
        )
    ]
    names = [
        *(f"{_shown(column)} ({amount(column.roughly.sum())} in all)" for column in rivals),
        *(_shown(column) for column in unused if not _among(column, rivals)),
    ]
    notes = [f"Not used: {some(dict.fromkeys(names), 40)}."] if names else []
    for rival in (column for column in rivals if _role(column) is Role.CATCH):
        recorded = {year for c in catches for year in c.years[_filled(c)].tolist()}
        beyond = rival.only((rival.roughly > 0) & ~np.isin(rival.years, list(recorded)))
        if len(beyond.rows):
            years, flag = spans(beyond.years.tolist()), option("--catch-column", rival.name)
            notes.append(
                f"{quoted(rival.name)} has {amount(beyond.roughly)} in {years}, where the catch is "
                f"blank. To read that column instead, give {flag}."
            )
    return notes


def _shown(column: Column) -> str:
    return quoted(column.name) if column.name else "a column with no name"


def _filled(column: Column) -> Mask:
    return ~column.texts.where(is_missing)


def _role(column: Column) -> Role:
    role = heading(column.name).role
    return Role.MONEY if role in (Role.CATCH, Role.UNKNOWN) and is_money(column.unit) else role


def _is_setting(column: Column) -> bool:
    """Whether it is one number that is put beside its name, as DLMtool's settings are."""
    if len(column.texts.distinct) > 3 or len(column.times.distinct) < _FEWEST_YEARS:
        return False
    filled = _filled(column)
    return bool(filled[0]) and not filled[1:].any()


def _among(column: Column, columns: Sequence[Column | None]) -> bool:
    return any(column is other for other in columns)


def _having(columns: list[Column], role: Role) -> list[Column]:
    return [column for column in columns if _role(column) is role]


def _numeric(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.has_numbers]


def _named(columns: list[Column], wanted: Sequence[str]) -> list[Column]:
    """The columns that a user named. A companion file's may share their names with others'."""
    names = [column.name for column in columns]
    found: list[Column] = []
    for name in dict.fromkeys(wanted):
        matches = [columns[position] for position in columns_named(names, name)]
        if not matches:
            raise UnknownColumnError(f"has no column {quoted(name)}; {offered(name, names)}")
        if sum(match.table is matches[0].table for match in matches) > 1:
            raise matches[0].table.header_error(f"{quoted(name)} names two columns; rename one")
        found += [] if _among(matches[0], found) else matches[:1]
    return found


class UnknownColumnError(LookupError):
    """A flag names a column that no file has."""


def _catches(columns: list[Column], choices: Choices, notes: list[str]) -> list[Column]:
    if choices.catch_column:
        return _named(columns, choices.catch_column)
    taken = set(map(words, choices.value_columns))
    free = [column for column in columns if words(column.name) not in taken]
    named = sorted(_having(free, Role.CATCH), key=lambda column: heading(column.name).rank)
    full = [column for column in _numeric(named) if not _is_setting(column)] or _numeric(named)
    if len(full) > 1:
        full = [column for column in full if _has_catches(column)] or full
    best = [c for c in full if heading(c.name).rank == heading(full[0].name).rank]
    best = best or named[:1] or _unnamed_catches(free, choices)
    if choices.unit and len(best) > 1:
        meant = units_meant(choices.unit, [column.unit for column in best])
        best = [column for column in best if column.unit in meant] or best
    if len(best) > 1:
        if choices.sum and _have_one_unit(best) and all(names_a_gear(c.name) for c in best):
            return best
        remedy = (
            ", or if they are parts, repeat that flag to add them up"
            if _have_one_unit(best)
            else ""
        )
        raise best[0].table.header_error(
            f"{some(quoted(c.name) for c in best)} could each be the catch; choose one, as with "
            f"{option('--catch-column', best[0].name)}{remedy}"
        )
    if not words(best[0].name).startswith("catch"):
        notes.append(f"The catch is the column {quoted(best[0].name)}.")
    surer = (c for c in named if heading(c.name).rank < heading(best[0].name).rank)
    if empty := [quoted(column.name) for column in surer if not _has_catches(column)]:
        notes.append(f"There are no catches in {some(empty)}.")
    return best


def _has_catches(column: Column) -> bool:
    return any(re.search("[1-9#]", text) for text in column.texts.distinct)


def _have_one_unit(columns: list[Column]) -> bool:
    return len({same_unit(column.unit) for column in columns if column.unit}) < 2


def _unnamed_catches(columns: list[Column], choices: Choices) -> list[Column]:
    """Where no heading says "catch": a total, a weight, the only numbers, or gears to add up."""
    numeric = _numeric(columns)
    headed = (c for c in numeric if not c.named_in_rows and _role(c) is not Role.MONEY)
    vague = [column for column in headed if could_be_catch(column.name)]
    totals = [column for column in vague if is_total(column.name)]
    weights = [column for column in vague if column.unit and "/" not in column.unit]
    gears = choices.sum and all(names_a_gear(column.name) for column in vague)
    if found := totals or (vague if gears or len(numeric) == 1 or weights == vague else []):
        return found
    if money := next((c for c in numeric if _role(c) is Role.MONEY and not vague), None):
        said = quoted(money.unit if is_money(money.unit) else money.name)
        raise UnknownColumnError(
            f"{said} is money, and no catch; add a column of weights, or if it is a weight after "
            f"all, give {option('--catch-column', money.name)}"
        )
    names = some((quoted(column.name) for column in numeric or columns if column.name), 40)
    raise UnknownColumnError(
        f'has no catch column among {names}; name one "catch", or give --catch-column'
        + (", once for each that is to be added" if len(vague) > 1 else "")
        + ". If this file holds only indices, give it as the --index-file of the catch file"
    )


def _indices(columns: list[Column], companion: list[Column]) -> list[Column]:
    """Columns named as indices. In an index file with no such names, as JABBA's, any name does."""
    by_fleet = not any(_having(_numeric(companion), role) for role in (Role.INDEX, Role.EFFORT))
    return [
        column
        for column in _numeric(columns)
        if not _is_setting(column)
        and (
            _role(column) is Role.INDEX
            or (by_fleet and _among(column, companion) and _could_name_a_fleet(column.name))
        )
    ]


def _could_name_a_fleet(name: str) -> bool:
    amounts = (Role.CATCH, Role.EFFORT, Role.ERROR, Role.MONEY, Role.OTHER, Role.UNIT)
    return bool(name) and (heading(name).role not in amounts or is_generic(name))


def _check_indices(indices: list[Column]) -> None:
    if len(indices) > MOST_INDICES:
        raise indices[0].table.header_error(too_many("indices", MOST_INDICES))
    names = [words(index.name) for index in indices]
    for index, name in zip(indices, names, strict=True):
        if names.count(name) > 1:
            raise index.table.header_error(
                f"two indices are named {quoted(index.name)}; rename one"
            )


def _paired(
    indices: list[Column], chosen: list[Column], found: list[Column], first: Column
) -> list[Measure]:
    if not chosen:
        return [Measure(index, _errors_of(index, indices, _numeric(found))) for index in indices]
    if len(chosen) != len(indices):
        cause = f"give --se-column once for each index, in order ({len(indices)} found)"
        raise first.table.grid.error("", cause)
    return [Measure(*pair) for pair in zip(indices, chosen, strict=True)]


def _errors_of(index: Column, indices: list[Column], errors: list[Column]) -> Column | None:
    """The errors whose name ties them to `index` and to no other index."""
    unique = sum(subject(other.name) == subject(index.name) for other in indices) == 1
    own = set(words(index.name).split())
    found = (
        [e for e in errors if words(e.name) == words(index.name)]
        or [
            e
            for e in errors
            if subject(e.name) == subject(index.name)
            and (unique or own <= set(words(e.name).split()))
        ]
        or [e for e in errors if len(indices) == 1 and not subject(e.name)]
    )
    if len(found) > 1:
        raise found[0].table.header_error(
            f"{some(quoted(e.name) for e in found)} could each be the error of "
            f"{quoted(index.name)}; choose one with --se-column"
        )
    return found[0] if found else None


def _effort(columns: list[Column], choices: Choices, *, wanted: bool) -> Column | None:
    if choices.effort_column:
        return _named(columns, [choices.effort_column])[0]
    found = _numeric(_having(columns, Role.EFFORT)) if wanted else []
    if len(found) > 1:
        names = some(quoted(column.name) for column in found)
        raise found[0].table.header_error(f"{names} could each be the effort; give --effort-column")
    return found[0] if found else None
