"""From columns to indices of abundance: one for each survey, with its errors and time of year."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishcore.formatting import printable, quoted, some
from fishcore.inputs.series import Index
from fishcore.inputs.stocks import summing, timing
from fishcore.inputs.stocks.catches import Catch
from fishcore.inputs.stocks.cells import is_missing
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Column, Label, Values, on_times, values
from fishcore.inputs.stocks.decode import MOST_INDICES, too_many
from fishcore.inputs.stocks.headers import Role, is_not_biomass, words
from fishcore.inputs.stocks.notes import option, spans
from fishcore.inputs.stocks.roles import Measure, Roles
from fishcore.inputs.stocks.standard_errors import log_errors
from fishcore.inputs.stocks.texts import combined
from fishcore.models.arrays import Array

_MISSING_CODES = (-99, -999, -9999)
_MOST_SEASONS = 4


def indices_of(found: Roles, catch: Catch, choices: Choices, notes: list[str]) -> tuple[Index, ...]:
    main = found.catches[0].table
    measures = [
        survey
        for measure in found.measures
        for survey in _surveys(
            measure,
            choices,
            notes,
            alone=len(found.measures) == 1,
            apart=measure.index.table is not main,
        )
    ]
    if len(measures) > MOST_INDICES:
        raise measures[0].index.table.header_error(too_many("indices", MOST_INDICES))
    indices = [_measured(measure, found.catches[0], catch, choices, notes) for measure in measures]
    if found.effort and any(indices) and not choices.effort_column:
        notes.append(f"Not used: {quoted(found.effort.name)}.")
    elif found.effort:
        indices.append(_catch_per_effort(found.effort, found.catches, catch, choices, notes))
    return tuple(filter(None, indices))


def _surveys(
    measure: Measure, choices: Choices, notes: list[str], *, alone: bool, apart: bool
) -> Iterator[Measure]:
    """The series in one column, which may be `apart` from the catch, in a file of its own."""
    index = measure.index
    seen = values(index, choices, [])
    seen = seen.only(seen.known)
    labels = _survey_labels(seen, apart=apart)
    if _conflicts(seen, labels) and choices.sum and not apart and not choices.index_column:
        notes.append(
            f"{quoted(index.name)} is not used: it has several values a year, and rates cannot be "
            "added up. Give one value a year in an --index-file."
        )
    elif not labels:
        yield measure
    else:
        for parts in dict.fromkeys(zip(*(_cells(seen.column, it) for it in labels), strict=True)):
            survey = " ".join(filter(None, parts))
            if is_not_biomass(survey) and not choices.index_column:
                notes.append(f"Not used, as it seems not to follow the biomass: {quoted(survey)}.")
                continue
            name = survey if alone and survey else f"{index.name} {survey}".strip()
            own = dict(zip((words(it.name) for it in labels), parts, strict=True))
            errors = measure.errors and _of_survey(measure.errors, own)
            yield Measure(replace(_of_survey(index, own), name=name), errors)


def _cells(column: Column, label: Label) -> list[str]:
    texts = column.label(label)
    return [texts.distinct[code] for code in texts.codes.tolist()]


def _of_survey(column: Column, parts: dict[str, str]) -> Column:
    for label in column.labels:
        if (part := parts.get(words(label.name))) is not None:
            column = column.only(column.label(label).where(part.__eq__))
    return column


def _survey_labels(seen: Values, *, apart: bool) -> list[Label]:
    """A survey's name always tells series apart. Another label does if the years need it."""
    column = seen.column
    counts = {label: len(column.label(label).distinct) for label in column.labels}
    yearly = len(column.rows) > 2 and not seen.first_repeat()  # Each cruise may have its own name.
    varied = [it for it, n in counts.items() if n > 1 and not (yearly and n == len(column.rows))]
    labels = [
        label
        for label in column.labels
        if label.role is Role.SURVEY
        and (label in varied or any(map(is_not_biomass, column.label(label).distinct)))
    ]
    shared = seen.first_repeat() and not _conflicts(seen, labels)
    for label in sorted(varied, key=lambda label: label.role in (Role.PERIOD, Role.UNKNOWN)):
        firm = label.role in (Role.PART, Role.AREA, Role.COUNTRY) and not labels and not shared
        seasons = apart and len(column.label(label).distinct) <= _MOST_SEASONS
        useful = label.role is not Role.PERIOD or seasons
        if label not in labels and (firm or (useful and _conflicts(seen, labels))):
            labels.append(label)
    return labels


def _conflicts(seen: Values, labels: list[Label]) -> bool:
    """Whether a series has two different values in one year."""
    cells = combined(seen.column.years, *(seen.column.label(label).codes for label in labels))
    stated = np.zeros(cells.max(initial=0) + 1)
    stated[cells] = seen.numbers
    return bool((stated[cells] != seen.numbers).any())


def _yearly(column: Column, choices: Choices, notes: list[str]) -> Values:
    """The known values, which may be given again in a year, but only as the same."""
    found = _without_codes(values(column, choices, notes), notes)
    found = found.only(found.known)
    if _conflicts(found, []) and (repeat := found.first_repeat()):
        cell, first = repeat
        raise found.column.error(
            cell,
            f"the year {found.column.years[cell]} is repeated (first in row "
            f"{found.column.row_number(first)}); keep one value a year, or if these are different "
            'surveys, name them in a column headed "survey name"',
        )
    return found


def _without_codes(found: Values, notes: list[str]) -> Values:
    if (coded := np.isin(found.numbers, _MISSING_CODES)).any():
        code = found.numbers[coded][0]
        notes.append(f"In {quoted(found.column.name)}, {code:g} was read as missing.")
    return replace(found, numbers=np.where(coded, np.nan, found.numbers))


def _as_dict(found: Values) -> dict[int, float]:
    return dict(sorted(zip(found.column.years.tolist(), found.numbers.tolist(), strict=True)))


def _measured(
    measure: Measure, main: Column, catch: Catch, choices: Choices, notes: list[str]
) -> Index | None:
    """The index in the years of `catch`, which is from `main`, unless it has no value in any."""
    column, errors = measure.index, None
    found = _yearly(column, choices, notes)
    seen = _observed(found.column, _as_dict(found), catch, choices, notes)
    if not seen:
        return None
    if stated := measure.errors:
        if stated.table is column.table and np.array_equal(stated.rows, column.rows):
            stated = replace(stated, times=column.times)
        given = _as_dict(_yearly(stated, choices, notes))
        errors = log_errors(stated, given, seen, choices.se_scale, notes)
    times = {y: t for y, t in _timing(found.column, main, notes).items() if y in seen and t}
    if times:
        year, share = next(iter(times.items()))
        notes.append(f"{quoted(column.name)} keeps its time of year, such as {year + share:.2f}.")
    return Index(
        printable(column.name),
        _over(catch, seen),
        _over(catch, errors) if errors else None,
        np.nan_to_num(_over(catch, times)) if times else None,
    )


def _timing(column: Column, main: Column, notes: list[str]) -> dict[int, float | None]:
    """The time of year of each value. A date or mid-year that the catch shares only labels it."""
    times, apart = column.times, column.table is not main.table
    months = [label for label in column.labels if label.role is Role.PERIOD and apart]
    caught = main.times.take(np.flatnonzero(~main.texts.where(is_missing))).distinct
    if column.timed_by or apart or set(caught).isdisjoint(times.distinct):
        shares = timing.shares(times.distinct)
        if not any(shares) and months:
            times = column.label(months[0])
            shares = timing.period_shares(months[0].name, times.distinct)
        if not any(shares):
            notes += on_times(column)
    else:
        shares = list(map(timing.decimal_share, times.distinct))
        if set(shares) == {0.5}:
            notes.append(
                f"{quoted(column.name)} counts for the start of each year. If it was measured at "
                'mid-year, put its times in a column headed "time index".'
            )
            return {}
    cells = zip(column.years.tolist(), times.codes.tolist(), strict=True)
    return dict(sorted({year: shares[code] for year, code in cells}.items()))


def _catch_per_effort(
    column: Column, catches: list[Column], catch: Catch, choices: Choices, notes: list[str]
) -> Index | None:
    """Catch over effort, in the years that have some of both."""
    if choices.sum:
        effort = _total_effort(column, catches, choices, notes)
        if effort is None:
            return None
    else:
        effort = _as_dict(_yearly(column, choices, notes))
    effort = {year: value for year, value in effort.items() if year not in catch.filled}
    seen = _observed(column, effort, catch, choices, notes)
    rates = {year: catch.by_year[year] / value for year, value in seen.items()}
    if idle := [year for year, rate in rates.items() if not rate]:
        notes.append(f"Nothing was caught in {spans(idle)}, so there is no index for that.")
    notes.append(f"The index is the catch divided by {quoted(column.name)}.")
    rates = {year: rate for year, rate in rates.items() if rate}
    return Index("catch per unit effort", _over(catch, rates)) if rates else None


def _total_effort(
    column: Column, catches: list[Column], choices: Choices, notes: list[str]
) -> dict[int, float] | None:
    """Effort is added up like the catch, but not over gears, which count it in their own ways."""
    found = _without_codes(values(column, choices, notes), notes)
    if (negative := found.numbers < 0).any():
        raise found.column.error(
            negative.argmax(), "the effort is negative; correct it or write NA"
        )
    found = summing.without_totals(found, choices, [])
    for label in found.column.labels:
        gears = found.column.label(label).filled
        if label.role is Role.PART and len(gears) > 1 and not choices.effort_column:
            notes.append(
                f"{quoted(column.name)} is not used, as {some(map(quoted, gears), 4)} may count it "
                f"in different units. If not, give {option('--effort-column', column.name)}."
            )
            return None
    lacking = ~found.known
    for catch in (catch for catch in catches if np.array_equal(catch.rows, column.rows)):
        caught = catch.rows[catch.roughly > 0]
        lacking &= np.isin(found.column.rows, caught)
    effort = summing.by_year(found)
    if partial := found.years(lacking).intersection(effort):
        notes.append(
            f"{quoted(column.name)} is incomplete in {spans(partial)}, and not used there."
        )
    return {year: value for year, value in effort.items() if year not in partial}


def _observed(
    column: Column, given: dict[int, float], catch: Catch, choices: Choices, notes: list[str]
) -> dict[int, float]:
    """The positive values in the years of `catch`."""
    name, caught = quoted(column.name), catch.by_year
    if outside := [year for year in given if year not in caught]:
        notes.append(f"{name} is not used in {spans(outside)}, for want of a catch.")
    given = {year: value for year, value in given.items() if year in caught}
    for year, value in given.items():
        if value < 0 or (value == 0 and caught[year] and not choices.zero_index_missing):
            problem = "negative" if value else "zero, though there was a catch"
            remedy = "it must be positive, so correct it, or write NA if there was no observation"
            remedy += "" if value else ", or give --zero-index-missing to take zeros as missing"
            raise column.error_in(year, f"the value for {year} is {problem}; {remedy}")
    zeros = [year for year, value in given.items() if not value]
    if idle := [year for year in zeros if not caught[year]]:
        notes.append(f"{name} is zero in {spans(idle)}, with no catch: that is no observation.")
    if asked := [year for year in zeros if caught[year]]:
        notes.append(f"{name} is zero in {spans(asked)}, which is taken as missing.")
    return {year: value for year, value in given.items() if value}


def _over(catch: Catch, by_year: dict[int, float]) -> Array:
    return np.array([by_year.get(year, np.nan) for year in catch.by_year])
