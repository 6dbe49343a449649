"""The time of year in a date, a month, a quarter or a decimal year."""

import calendar
import re
from collections.abc import Sequence

from fishcore.inputs.stocks.cells import readings, year_label, year_of
from fishcore.inputs.stocks.headers import words

_MONTHS = (  # How each starts in English, French, Spanish, Portuguese and Indonesian.
    "jan|ene",
    "fe[bv]",
    "mar",
    "a[pvb]r",
    "ma[yi]|mei",
    "jun|juin",
    "jul|juil",
    "aug|aou|ag[ou]",
    "se[pt]",
    "o[cku]t",
    "nov",
    "d[ei][czs]",
)
_PERIODS = {"mo|me|mm|bulan": 12, "q|tri": 4, "sem": 2, "week": 53}
_YEAR_FIRST = re.compile(r"\d{4}(?:[-/.年M]|-M)? ?(\d\d?)(?:[-/.月]? ?(\d\d?))?(?!\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(?:(\d\d?)[-/.] ?)?\d{4}")
_QUARTER = re.compile(r"(?<![a-z])[qt]([1-4])\b", re.I)


def month_named(text: str) -> int | None:
    """1 for `Jan`, `janvier` or `3 enero 2010`."""
    found = (
        month
        for word in words(text).split()
        for month, start in enumerate(_MONTHS, start=1)
        if re.match(start, word)
    )
    return next(found, None)


def decimal_share(text: str) -> float | None:
    """0.8 for 1991.8."""
    times = [number for number in readings(text).values() if 1000 <= number < 3000]
    return round(times[0] % 1, 9) if times else None


def period_shares(heading: str, periods: Sequence[str]) -> list[float | None]:
    """The middle of each month or quarter, in a column of their names or numbers; or of dates."""
    if any(dated := shares(periods)):
        return dated
    count = next((n for start, n in _PERIODS.items() if re.match(start, words(heading))), 0)
    if count == 12:
        numbers = [int(text) if text.isdecimal() else month_named(text) for text in periods]
    else:
        numbers = [int(re.sub(r"\D", "", text) or 0) for text in periods]
    return [(number - 0.5) / count if number and number <= count else None for number in numbers]


def shares(times: Sequence[str]) -> list[float | None]:
    """The share of its year that had passed at each of a column's times, where that is sure.

    A day, month or quarter counts for its middle. 03/04/2010 has a share only if the other dates
    show whether the day comes first.
    """
    if all(year_label(time) or not year_of(time) for time in times):  # 2001-02 is a season.
        return [None] * len(times)
    pairs = [found for time in times if (found := _YEAR_LAST.match(time)) and found[2]]
    first, second = ({int(found[part]) for found in pairs} for part in (1, 2))
    day_first = None
    if max(first | second, default=0) > 12:
        day_first = max(first) > 12
    elif (first == {1}) != (second == {1}) and len(first | second) > 2:
        day_first = first == {1}
    return [_share(time, day_first) for time in times]


def _share(time: str, day_first: bool | None) -> float | None:
    if (year := year_of(time)) is None:
        return None
    if (share := decimal_share(time)) is not None:
        return share
    if found := _QUARTER.search(time):
        return (int(found[1]) - 0.5) / 4
    if month := month_named(time):
        day = re.search(r"(?<![\d:])\d\d?(?![\d:])", time)
        return _of_date(year, month, day and day[0])
    if found := _YEAR_FIRST.match(time):
        return _of_date(year, int(found[1]), found[2])
    if (found := _YEAR_LAST.match(time)) and (not found[2] or day_first is not None):
        swapped = found[2] and day_first
        return _of_date(year, int(found[2 if swapped else 1]), found[1 if swapped else 2])
    return None


def _of_date(year: int, month: int, day: str | None) -> float | None:
    if not 1 <= month <= 12:
        return None
    days = calendar.monthrange(year, month)[1]
    within = (int(day) - 0.5) / days if day and 1 <= int(day) <= days else 0.5
    return (month - 1 + within) / 12
