"""How notes and refusals word years, amounts and flags."""

import math
import re
from collections.abc import Iterable

from fishcore.formatting import number, printable, some


def spans(years: Iterable[int], most: int = 6) -> str:
    """Years as runs: 1950–1953 and 1960."""
    known = set(years)
    starts = (year for year in sorted(known) if year - 1 not in known)
    ends = (year for year in sorted(known) if year + 1 not in known)
    runs = zip(starts, ends, strict=True)
    return some((f"{a}" if a == b else f"{a}–{b}" for a, b in runs), most)


def row_list(numbers: list[int]) -> str:
    return f"row{'s' * (len(numbers) > 1)} {some(map(str, numbers), 6)}"


def amount(catch: float | Iterable[float]) -> str:
    """A catch, or the sum of several, with enough figures for a user to check a total."""
    return number(math.fsum(catch) if isinstance(catch, Iterable) else catch, 9)


def option(flag: str, value: str) -> str:
    """A flag with a value out of a user's file, quoted so that it can be pasted into a shell."""
    value = printable(value)
    if re.fullmatch(r"\w[\w.,=/+-]*", value):
        return f"{flag} {value}"
    if re.search(r'["$`\\!]', value):
        return "{} '{}'".format(flag, value.replace("'", "'\\''"))
    return f'{flag} "{value}"'
