"""Numbers and years as people write them in a cell.

Numbers may be 1234.5, 1,234.5, 1.234,5, 1 234,5 or 1'234.5, and years plain, seasons or dates.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

from fishcore.inputs.stocks.choices import DecimalMark
from fishcore.inputs.stocks.decode import StoredNumber

_MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "#nv", "nan", "null", "none", "missing"}
    | {"nd", "n.d.", "n/d", "no data", ".", "..", "...", "…", "-", "--", "–", "—", "?", ":"}
)
_PLAIN = str.maketrans("−．，’\u00a0\u202f\u2009", "-.,'   ")
_DIGITS = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}

_YEAR = r"(?P<year>[12]\d{3})"
_MONTH = r"[^\W\d_]{3,10}\.?"
_CLOCK = r"(?:[T ,]+\d\d?:\d\d[\d:.]* ?(?:[AP]M)? ?(?:Z|UTC|GMT|[-+][\d:]+)?)?"
_NOTE = r"[*†‡^#¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜ]+\)?|[a-fpr]\)?|\(\D*\)|[(\[]\w[)\]]|(?:prelim|prov|est)[a-z]*\.?"
_PART = re.compile(rf"{_YEAR}(?:[- ]?[QT][1-4]|-?M[01]\d|-(?:0[1-9]|1[0-2]))|[QT][1-4][- ]\d{{4}}")
_LABEL = re.compile(
    rf"(?:\[|X|Y|YR|FY)?[ _]?{_YEAR}(?:\.0+)?[\]年]?(?: \[YR\d{{4}}\]| ?(?:{_NOTE}))?", re.I
)
_SEASON = re.compile(rf"(?:FY ?)?{_YEAR} ?[-–—/_] ?(?P<next>\d|\d\d|\d{{4}})\**")
_DATES = tuple(
    re.compile(date + _CLOCK, re.I)
    for date in (
        rf"{_YEAR}[-/.年] ?\d\d?[-/.月] ?\d\d?[.日]?",
        rf"{_YEAR}(?:0[1-9]|1[0-2])(?:[0-3]\d)?",
        rf"{_YEAR}[- ][^\W\d_]{{3}}",
        rf"(?:\d\d?[-/.] ?\d\d?[-/.] ?|\d\d?[-/]){_YEAR}",
        rf"(?:\w+, )?(?:\d\d?(?:st|nd|rd|th|\.)?[- ])?{_MONTH}[- ](?:\d\d?\w*,? )?{_YEAR}",
    )
)
_LATEST = 2999


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{other} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    digits = rf"(?:\d+|{grouped}|{lakhs})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?")


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _pattern(".", ","),
    "comma": _pattern(",", "."),
}


def is_missing(text: str) -> bool:
    """Whether `text` is one of the usual marks for a value that is not known."""
    return text.casefold() in _MISSING


def value(text: str, decimal: DecimalMark) -> float | None:
    """The number that `text` is, under that decimal mark, if it is one."""
    if isinstance(text, StoredNumber):
        return float(text)
    text = text.translate(_PLAIN)
    return float(text.translate(_DIGITS[decimal])) if _PATTERNS[decimal].fullmatch(text) else None


def readings(text: str) -> dict[DecimalMark, float]:
    """The number that `text` is, under each decimal mark that makes it one."""
    return {mark: number for mark in _PATTERNS if (number := value(text, mark)) is not None}


def is_number(text: str) -> bool:
    return value(text, "point") is not None or value(text, "comma") is not None


def is_ambiguous(text: str) -> bool:
    """Whether the value depends on the decimal mark, as that of 1,234 does."""
    return len(set(readings(text).values())) > 1


def marks_shown(texts: Iterable[str]) -> set[DecimalMark]:
    """The decimal marks that some of `texts` can only be read with, as 0,5 and 1,234.5 are."""
    marked = {t for t in texts if ("," in t or "." in t) and not isinstance(t, StoredNumber)}
    return {mark for found in map(readings, marked) if len(found) == 1 for mark in found}


@lru_cache(maxsize=4096, typed=True)
def year_of(text: str) -> int | None:
    """The year of a date, or the first year of a season such as 1990/91, if `text` is either."""
    if year := period_label(text):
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


def period_label(text: str) -> int | None:
    """The same, or the year of a month or quarter that heads one: 1990-07, 1990M07 or 1990-Q3."""
    if found := _PART.fullmatch(text):
        return int(found["year"] or text[-4:])
    return year_label(text)


def is_plain(text: str) -> bool:
    """Whether `text` is a year and no more, so that reading it took no choice."""
    return bool(_LABEL.fullmatch(text)) or (text.isdecimal() and len(text) < 4)
