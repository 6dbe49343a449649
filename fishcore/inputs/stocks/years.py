"""Years as people write them: plain, as seasons, or as dates."""

import re
from functools import lru_cache

from fishcore.inputs.stocks.numbers import readings

_YEAR = r"(?P<year>[12]\d{3})"
_MONTH = r"[^\W\d_]{3,10}\.?"
_CLOCK = r"(?:[T ,]+\d\d?:\d\d[\d:.]* ?(?:[AP]M)? ?(?:Z|UTC|GMT|[-+][\d:]+)?)?"
_LABEL = re.compile(
    rf"(?:\[|X|Y|YR|FY)?[ _]?{_YEAR}(?:\.0+)?[\]年]?(?: \[YR\d{{4}}\]| ?\*+| ?[ep]| \(\D*\))?", re.I
)
_SEASON = re.compile(rf"(?:FY ?)?{_YEAR} ?[-–—/_] ?(?P<next>\d|\d\d|\d{{4}})\**")
_DATES = tuple(
    re.compile(date + _CLOCK, re.I)
    for date in (
        rf"{_YEAR}[-/.年] ?\d\d?[-/.月] ?\d\d?[.日]?",
        rf"{_YEAR}(?:0[1-9]|1[0-2])[0-3]\d",
        rf"(?:\d\d?[-/.] ?\d\d?[-/.] ?|\d\d?[-/]){_YEAR}",
        rf"(?:\w+, )?(?:\d\d?(?:st|nd|rd|th|\.)?[- ])?{_MONTH}[- ](?:\d\d?\w*,? )?{_YEAR}",
    )
)
_LATEST = 2999


@lru_cache(maxsize=4096)
def year_of(text: str) -> int | None:
    """The year of a date, or the first year of a season such as 1990/91, if `text` is either."""
    if year := year_label(text):
        return year
    if (month := _SEASON.fullmatch(text)) and 1 <= int(month["next"]) <= 12:
        return int(month["year"])
    if date := next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None):
        return int(date["year"])
    numbers = readings(text).values()  # 1,990 and 1990.5; or 1, 2, 3 in a made-up series.
    years = [n for n in numbers if 1000 <= n <= _LATEST or (1 <= n < 1000 and n.is_integer())]
    return int(max(years)) if years else None


@lru_cache(maxsize=4096)
def year_label(text: str) -> int | None:
    """The year that heads a column: 1990, [1990], X1990 or 1990/91."""
    if found := _LABEL.fullmatch(text):
        return int(found["year"])
    if (found := _SEASON.fullmatch(text)) and str(int(found["year"]) + 1).endswith(found["next"]):
        return int(found["year"])
    return None


def is_plain(text: str) -> bool:
    """Whether `text` is a year and no more, so that reading it took no choice."""
    return bool(_LABEL.fullmatch(text)) or (text.isdecimal() and len(text) < 4)
