"""Every number, chance and list, worded one way; and users' text, kept as text."""

import math
import re
import string
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, Protocol, SupportsFloat, runtime_checkable

MINUS = "−"

_PUNCTUATION = re.compile(rf"(?!(?<=\w)')[{re.escape(string.punctuation)}]")


@runtime_checkable
class Uncertain(Protocol):
    """A Monte Carlo result, with its standard error."""

    @property
    def value(self) -> Any: ...

    @property
    def error(self) -> Any: ...


def number(value: SupportsFloat, digits: int = 3) -> str:
    """`value` to `digits` significant figures, with its whole part in full.

    >>> number(0.70538), number(2432.7), number(1.16e-13, 2)
    ('0.705', '2,433', '1.2e-13')
    """
    x = float(value)
    if x == 0 or not 1e-5 <= abs(x) < 1e10:
        return f"{x + 0.0:.{digits}g}"
    text = fixed(x, max(0, digits - 1 - math.floor(math.log10(abs(x)))))
    return text.rstrip("0").rstrip(".") if "." in text else text


def roughly(value: SupportsFloat) -> str:
    """`value` to two significant figures, for a result that rests on assumptions: 1,700."""
    return number(float(f"{float(value):.2g}"))


def fixed(value: SupportsFloat, decimals: int = 0) -> str:
    """`value` to a set number of `decimals`.

    >>> fixed(2460.198, 1)
    '2,460.2'
    """
    return f"{float(value):z,.{decimals}f}".replace("-", MINUS)


def percent(share: SupportsFloat, decimals: int = 0) -> str:
    """A `share` of one as a percentage, with that many `decimals`.

    >>> percent(0.067)
    '7%'
    """
    return f"{fixed(100 * float(share), decimals)}%"


def chance(probability: float | Uncertain) -> str:
    """A `probability` as a percentage, with its standard error if it has one.

    Finitely many draws cannot show a certainty, so the ends are "under 1%" and "over 99%".

    >>> chance(0.5), chance(0)
    ('50%', 'under 1%')
    """
    if not isinstance(probability, Uncertain):
        if 0.01 <= probability <= 0.99:
            return percent(probability)
        return "under 1%" if probability < 0.5 else "over 99%"
    if probability.error == 0:
        return chance(probability.value)
    decimals = 1 if probability.error >= 0.001 else 2
    return f"{percent(probability.value, decimals)} ± {percent(probability.error, decimals)}"


def estimated(estimate: Uncertain) -> str:
    """A quantity, to the first significant figure of its error or the units: 0.445 ± 0.005."""
    value, error = float(estimate.value), float(estimate.error)
    if error <= 1e-6 * abs(value):
        return number(value)
    if not 1e-4 <= abs(value) < 1e10:
        return f"{number(value)} ± {number(error, 1)}"
    decimals = max(0, -math.floor(math.log10(error)))
    return f"{fixed(value, decimals)} ± {fixed(error, decimals)}"


def share(fraction: float, digits: int = 3) -> str:
    """A `fraction` of one as a percentage, to `digits` figures, so that none rounds to nothing.

    >>> share(0.05), share(0.0004)
    ('5%', '0.04%')
    """
    return f"{number(round(100 * float(fraction), 12), digits)}%"  # Less the rounding noise.


def year(moment: float) -> str:
    """The calendar year in which `moment` falls.

    >>> year(2018.9)
    '2018'
    """
    return str(math.floor(moment + 1e-9))


def points(change: float) -> str:
    """A `change` in a rate, in percentage points.

    >>> points(0.02)
    '2 points'
    """
    return counted(100 * change, "point")


def with_interval(value: float, lower: float, upper: float, digits: int = 3) -> str:
    """An estimate and its interval: 1.2 (0.8 to 1.9)."""
    return f"{number(value, digits)} ({number(lower, digits)} to {number(upper, digits)})"


def counted(count: SupportsFloat, singular: str, plural: str | None = None) -> str:
    """A `count` with its noun, `singular` or `plural`. The plural adds an s unless it is given.

    >>> counted(1, "year"), counted(3, "equilibrium", "equilibria")
    ('1 year', '3 equilibria')
    """
    text = number(count)
    return f"{text} {singular if text == '1' else plural or singular + 's'}"


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """`items` as a phrase, with `conjunction` before the last.

    >>> listed(["cod", "hake", "eel"], "or")
    'cod, hake or eel'
    """
    *rest, last = list(items) or ["none"]
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def capitalised(text: str) -> str:
    """`text` with a capital first letter, and the rest left alone."""
    return text[:1].upper() + text[1:]


def some(items: Iterable[str], most: int = 12) -> str:
    """A list that stays short: a, b and 7 more."""
    every = list(items)
    return listed(every if len(every) <= most else [*every[:most], f"{len(every) - most} more"])


def quoted(text: str, longest: int = 80) -> str:
    """A user's text inside a message."""
    text = printable(text)
    return f'"{text}"' if len(text) <= longest else f'"{text[:longest]}…"'


def nearest(wanted: str, names: Iterable[str], most: int = 1) -> list[str]:
    """The names that `wanted` may be a slip for, and then those that it is a part of."""
    known, folded = {name.casefold(): name for name in names if name}, wanted.casefold()
    close = get_close_matches(folded, known, 3)
    close += [name for name in known if len(folded) > 2 and folded in name and name not in close]
    return [known[name] for name in close[:most]]


def did_you_mean(wanted: str, names: Iterable[str], most: int = 1) -> str:
    """The end of a message about a name that was not found, or nothing if no other is near."""
    meant = nearest(wanted, names, most)
    return f"; did you mean {listed(map(quoted, meant), 'or')}?" if meant else ""


def offered(wanted: str, names: Iterable[str]) -> str:
    """The same for names out of a user's file, which are listed if none is near."""
    known = [name for name in dict.fromkeys(names) if name]
    return (
        did_you_mean(wanted, known, 8).removeprefix("; ") or f"there is {some(map(quoted, known))}"
    )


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
