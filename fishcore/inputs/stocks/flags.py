"""Status flags, beside a value or in it. A flag means the same in every layout.

The capital letters are SDMX's observation statuses, as FAO uses them, and the small ones are
Eurostat's. FishStatJ's older exports have `...` for not available, and `0 0` for negligible.
"""

import re
from enum import IntEnum
from functools import lru_cache

from fishcore.inputs.stocks.cells import is_missing, is_number
from fishcore.inputs.stocks.headers import words


class Status(IntEnum):
    """Of two flags on one value, the later in this list counts."""

    PLAIN = 0
    NEGLIGIBLE = 1
    """Some catch, but too little to show: it is zero."""
    QUALIFIED = 2
    """Estimated, provisional or footnoted: the number stands."""
    UNFAMILIAR = 3
    """The number stands, and a note quotes the flag."""
    UNKNOWN = 4
    """Not available or confidential: a zero is only a placeholder."""


_MARKS = {
    **dict.fromkeys(("", "a", "-", "–", "—"), Status.PLAIN),
    **dict.fromkeys(("n", "0"), Status.NEGLIGIBLE),
    **dict.fromkeys("bdefgiprsuv", Status.QUALIFIED),
    **dict.fromkeys((*"clmoqz", ".", "..", "...", "…", ":", "?"), Status.UNKNOWN),
}
_PHRASES = (
    (
        Status.PLAIN,
        r"(?:official|normal)\b.*|public|final|reported|ok|actual|observed|nil|free\b.*|oficial"
        r"|officiel|non ?confidential|not confidential|true zero",
    ),
    (Status.NEGLIGIBLE, r"negligible|not significant.*|trace"),
    (
        Status.UNKNOWN,
        r"(?:data )?(?:not? |non |un|in|nao |tidak )"
        r"(?:avail|report|known|collect|record|data|dispon|tersedia|ada|applic).*"
        r"|(?:missing|confiden|suppress|withheld|sin dato|sem dado|manquant|rahasia|secret).*"
        r"|conf|n ?[dr]|n a",
    ),
    (
        Status.QUALIFIED,
        r"(?:fao )?(?:estim|provis|prelim|imput|revis|forecast|sementara|perkiraan|break).*"
        r"|est|prov|prel",
    ),
)
_FOOTNOTE = r"[*†‡§^#]+|[(\[]\d\d?[)\]]"
_FLAGGED = re.compile(
    rf"(?P<number>.*\d|:|\.+|…) ?(?:(?P<mark>{_FOOTNOTE})|[(\[](?P<aside>[^\d()]+)[)\]]"
    r"|(?P<letters>[^\W\d_]+\.?)|(?<= )(?P<sign>\.+|[-…:]))"
)
_TRACE = re.compile(r"0 0|< ?(?:0?[.,]\d+|1)")
_UNITS = frozenset("glmMz")
"""Letters after a number that may be grams or millions, and so are no flags."""


@lru_cache(maxsize=4096)
def status_of(flag: str) -> Status:
    """What a cell in a column of flags says."""
    folded = flag.casefold()
    if folded in _MARKS:
        return _MARKS[folded]
    if folded == "x":  # In capitals it is SDMX's "from an international organization".
        return Status.QUALIFIED if flag == "X" else Status.UNKNOWN
    if re.fullmatch(_FOOTNOTE, flag):
        return Status.QUALIFIED
    said = words(flag)
    if status := next(([s] for s, phrase in _PHRASES if re.fullmatch(phrase, said)), None):
        return status[0]
    if re.fullmatch("[bcdefnprsuz]{2,3}", flag):  # Eurostat writes several flags together.
        return max(_MARKS[letter] for letter in flag)
    return Status.PLAIN if is_missing(flag) else Status.UNFAMILIAR  # R writes no flag as NA.


@lru_cache(maxsize=4096)
def split(text: str) -> tuple[str, Status]:
    """A cell's number, or "" if it has none, and the status that it gives that number.

    A cell that is neither a number nor a flagged one comes back as it is.
    """
    if is_missing(text):
        return "", Status.PLAIN
    if _TRACE.fullmatch(text):
        return "0", Status.NEGLIGIBLE
    if found := _FLAGGED.fullmatch(text):
        number, flag = found["number"], found[found.lastgroup or 0]
        status = status_of(flag)
        if is_missing(number) and status is not Status.UNFAMILIAR:
            return "", Status.UNKNOWN
        quantity = flag in _UNITS and number.strip("0.,")
        if is_number(number) and status is not Status.UNFAMILIAR and not quantity:
            return number, status
    alone = text.strip("()[]")
    if alone.casefold() not in _UNITS | {"x", "o"} and status_of(alone) is Status.UNKNOWN:
        return "", Status.UNKNOWN
    return text, Status.PLAIN


def is_value(text: str) -> bool:
    """Whether `text` is a number, with or without a flag."""
    return is_number(text) or is_number(split(str(text))[0])


def are_flags(texts: list[str]) -> bool:
    """Whether most of the distinct `texts` are flags, and not, say, the names of flag states."""
    marks = [status_of(text) is not Status.UNFAMILIAR for text in texts[:100] if text]
    return 2 * sum(marks) > len(marks) or not marks
