"""Units of catch, in headings and in columns of their own."""

import re

from fishcore.inputs.stocks.headers import BRACKETS, UNIT, YEARLY, words

_SPELLINGS = {
    "t": r"(?:metric ?)?(?:ton(?:ne)?s?|toneladas?)|m?t|tn|q t 1",
    "kg": r"kgs?|kilo(?:gram(?:me|o)?)?s?|q kg 1",
    "lb": r"lbs?|pounds|libras",
    "number": r"numbers?|no|nr|fish|individuals|ekor|q no 1",
}
_KINDS_OF_TONNE = r"(?:q )?t[lp]w|ton(?:ne)?s\b.*"


def unit_in(name: str) -> str:
    """The unit in a name such as `Catch (t)` or `catch_tonnes`, if there is one."""
    for aside in reversed(BRACKETS.findall(name)):
        if re.search(rf"\b(?:{UNIT})\b", words(aside)):
            return str(YEARLY.sub("", aside).strip())
    found = re.search(rf"\b(?:{UNIT})$", words(name))
    return found[0] if found else ""


def is_unit(text: str) -> bool:
    """Whether a cell under a heading gives its unit, and not a further name."""
    return text.startswith(("(", "[")) or "/" in text or bool(re.fullmatch(UNIT, words(text)))


def are_units_of_catch(heading: str, texts: list[str]) -> bool:
    """Whether a column holds several units, which its heading gives to nothing else."""
    units = [text for text in texts if text]
    others = re.search("cpue|index|survey|effort|stock|biomass|recruit", heading, re.I)
    return len(units) > 1 and not others and all(re.fullmatch(UNIT, words(it)) for it in units)


def same_unit(unit: str) -> str:
    """One spelling for `t`, `tonnes` and `Metric Tons`. Live and product weight stay apart."""
    said = words(unit)
    return next((one for one, ways in _SPELLINGS.items() if re.fullmatch(ways, said)), said)


def units_meant(wanted: str, units: list[str]) -> list[str]:
    """Those of `units` that a user's word means: `tonnes` finds FAO's `Q_tlw`, if it must."""
    tonnes = same_unit(wanted) == "t"
    return (
        [unit for unit in units if same_unit(unit) == same_unit(wanted)]
        or [unit for unit in units if tonnes and re.fullmatch(_KINDS_OF_TONNE, words(unit))]
        or [unit for unit in units if unit.casefold().startswith(wanted.casefold())]
    )
