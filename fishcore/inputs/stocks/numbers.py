"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5 and 1'234.5."""

import re
from collections.abc import Iterable

from fishcore.inputs.stocks.choices import DecimalMark
from fishcore.inputs.stocks.grid import StoredNumber

UNCALCULATED = "#FORMULA!"
"""Stands for a workbook's formula that was saved without its value."""

_MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "#nv", "nan", "null", "none", "missing"}
    | {"nd", "n.d.", "n/d", "no data", ".", "..", "...", "…", "-", "--", "–", "—", "?", ":"}
)
_PLAIN = str.maketrans("−．，’\u00a0\u202f\u2009", "-.,'   ")


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{other} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{other}]\d\d)+,\d{{3}}"
    digits = rf"(?:\d+|{grouped}|{lakhs})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?")


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _pattern(".", ","),
    "comma": _pattern(",", "."),
}
_DIGITS = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}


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
