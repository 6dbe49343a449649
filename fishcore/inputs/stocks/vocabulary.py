"""Match headings and labels against the words in `vocabulary.toml`."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from fishcore.formatting import printable

VOCABULARY = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
YEARLY = re.compile(r"(?:/| per | par | por )\s*(?:year|yr|y|a|annum|an|a[nñ]o|tahun)\b", re.I)


@cache
def pattern(text: str) -> re.Pattern[str]:
    """Compile a regular expression in which `<name>` stands for that entry of the vocabulary."""
    while "<" in text.replace("(?<", ""):
        text = re.sub(r"<(\w+)>", lambda name: f"(?:{VOCABULARY['words'][name[1]]})", text)
    return re.compile(re.sub(r"\n *", "", text))


@lru_cache(maxsize=8192)
def words(text: str) -> str:
    """Reduce a text to small letters without accents, with a space between words and numbers."""
    text = unicodedata.normalize("NFKD", re.sub(r"\(column \d+\)$", "", text)[:200])
    letters = "".join(c for c in text if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", letters.casefold()))


def bare(heading: str) -> str:
    """The words of a heading, without what it has in brackets."""
    return words(BRACKETS.sub(" ", heading).replace("/", " per "))


def stem(heading: str) -> str:
    """The words of a heading, without its unit."""
    return pattern(" <weight>$").sub("", bare(heading))


def means(entry: str, text: str) -> bool:
    """Whether the whole of `text` is that entry of the vocabulary."""
    return bool(pattern(f"<{entry}>").fullmatch(words(text)))


def mentions(entry: str, text: str) -> bool:
    """Whether some of the words of `text` are that entry of the vocabulary."""
    return bool(pattern(rf"\b<{entry}>\b").search(words(text)))


def has_phrase(text: str, phrase: str) -> bool:
    """Whether `text` has all the words of `phrase` in a run, as `Cod catch` has `cod`."""
    return bool(words(phrase)) and f" {words(phrase)} " in f" {words(text)} "


def folded(label: str) -> str:
    """A label as it is compared: in any case, and with FAO's country 004 the same as 4."""
    label = printable(label).casefold()
    return (label.lstrip("0") or "0") if label.isdecimal() else label


def is_total(text: str) -> bool:
    return means("total", stem(text))


def is_money(text: str) -> bool:
    """Whether it names a currency. The dollars around a formula, as in `$C_t$`, name none."""
    outside_tex = re.sub(r"(?<!\w)\$[^$\s](?:[^$]*[^$\s])?\$", "", text)
    return bool(re.search("[$€£¥]", outside_tex)) or mentions("money", text)


def is_unit(text: str) -> bool:
    """Whether a cell under a heading gives its unit, and not a further name."""
    return text.startswith(("(", "[")) or "/" in text or means("unit", text)


def unit_in(heading: str) -> str:
    """The unit in a heading such as `Catch (t)` or `catch_tonnes`, or "" if it has none."""
    for aside in reversed(BRACKETS.findall(heading)):
        if mentions("unit", aside):
            return str(YEARLY.sub("", aside).strip())
    last = pattern(r"\b<unit>$").search(words(heading))
    return last[0] if last else ""


def same_unit(unit: str) -> str:
    """One spelling for `t`, `tonnes` and `Metric Tons`."""
    return next((one for one in ("t", "kg", "lb", "number") if means(one, unit)), words(unit))


def units_meant(wanted: str, units: list[str]) -> list[str]:
    """Those of `units` that a user's word means: `tonnes` finds FAO's `Q_tlw`, if it must."""
    return (
        [unit for unit in units if same_unit(unit) == same_unit(wanted)]
        or [unit for unit in units if same_unit(wanted) == "t" and means("kind_of_tonne", unit)]
        or [unit for unit in units if unit.casefold().startswith(wanted.casefold())]
    )
