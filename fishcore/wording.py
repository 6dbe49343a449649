"""Numbers and lists as they read in a sentence."""

import math
import re
import string
import unicodedata
from collections.abc import Iterable
from typing import SupportsFloat

MINUS = "−"

_PUNCTUATION = re.compile(rf"(?!(?<=\w)')[{re.escape(string.punctuation)}]")


def number(value: SupportsFloat, digits: int = 3) -> str:
    """`value` to `digits` significant figures, with whole parts in full: 0.705, 2,433, 1.2e-13."""
    x = float(value)
    if x == 0 or not 1e-5 <= abs(x) < 1e10:
        return f"{x + 0.0:.{digits}g}"
    text = fixed(x, max(0, digits - 1 - math.floor(math.log10(abs(x)))))
    return text.rstrip("0").rstrip(".") if "." in text else text


def fixed(value: SupportsFloat, decimals: int = 0) -> str:
    """`value` to a set number of decimals: 2,460.2."""
    return f"{float(value):z,.{decimals}f}".replace("-", MINUS)


def percent(share: SupportsFloat, decimals: int = 0) -> str:
    """A share of one as a percentage: 0.067 is 7%."""
    return f"{fixed(100 * float(share), decimals)}%"


def counted(count: SupportsFloat, singular: str, plural: str | None = None) -> str:
    """A count with its noun: 1 year, 6.11 years, 3 equilibria."""
    text = number(count)
    return f"{text} {singular if text == '1' else plural or singular + 's'}"


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """Items as a phrase: a, b and c."""
    *rest, last = list(items) or ["none"]
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def capitalised(text: str) -> str:
    """`text` with a capital first letter, and the rest left alone."""
    return text[:1].upper() + text[1:]


def markdown_text(text: str) -> str:
    """`text` with a backslash before each mark that Markdown could act on."""
    return _PUNCTUATION.sub(r"\\\g<0>", text)


def spreadsheet_text(text: str) -> str:
    """`text` for a CSV cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if formula and not re.fullmatch(r"[-+][\d.,]+(e[-+]?\d+)?%?", text) else text


def printable(text: str) -> str:
    """A user's text on one line, without the control characters that a terminal would obey."""
    text = unicodedata.normalize("NFC", text)  # So that names that look the same are equal.
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
