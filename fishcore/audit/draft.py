"""From a paper to a ledger: an entry to complete for each number that is not yet accounted for."""

import json
import re
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from fishcore.audit import numerals, sources
from fishcore.audit.document import Document
from fishcore.audit.formats.layout import Span
from fishcore.audit.ledger import SLOT, Exclusion, Ledger, Part
from fishcore.audit.suggestions import Suggestions
from fishcore.audit.vocabulary import Vocabulary
from fishcore.formatting import capitalised

_PARTS = {
    Part.MARGINS: "Page numbers, and running heads and feet",
    Part.REFERENCES: "The list of references",
    Part.HEADING_NUMBERS: "The numbers of sections",
    Part.FIGURES: "Numbers inside figures, such as those on an axis",
}
_NAME = r"[A-Z][\w'’-]+"
_CITED = rf"(?:{_NAME}(?: (?:and|&) {_NAME})?|al\.),? [(\[]?(?:19|20)\d\d"
_PATTERNS = {
    "The numbers of figures, tables, equations and sections": (
        r"\b(?i:fig(?:ure)?|tab(?:le)?|eq(?:uatio)?n?|sect(?:ion)?)s?\.? \(?\d+(?:\.\d+)*"
    ),
    "Citations by number": r"\[[1-9]\d{0,2}(?:(?:, ?|[-–])[1-9]\d{0,2})*\]",
    "Footnote marks and powers": r"(?<!\b10)\^\{[-−]?\d\d?\}|<sup>\d\d?</sup>",
    "Subscripts, as in t+1": r"_\{[a-z][-−+]\d\}",
}
"""Each match becomes a fragment with a slot for each of its numbers."""

_WORDS_OF_CONTEXT = (2, 3, 5, 8)
_REACH = 200
_WORD = re.compile(r"[^ \t\n\f]+")


def drafted(root: Path, study: str, ledger: Ledger, text: Document) -> list[str]:
    """Entries in TOML: the exclusions that we propose, then a draft of each remaining claim."""
    left = set(sources.account(root, study, ledger, text).left)
    entries = []
    for exclusion, covered in _exclusions(text):
        if covered & left:
            entries.append(_exclusion_entry(exclusion, len(covered & left)))
            left -= covered
    taken = {it.id for it in ledger.claim} | {it.id for it in ledger.parameter}
    ids = (name for n in count(1) if (name := f"{study}-{n}") not in taken)
    suggestions = Suggestions(Vocabulary(root, study))
    for number in sorted(left):
        if number in left:
            span = numerals.with_qualifiers(text.text, *number)
            at, places = _context(text, span)
            left -= text.numbers_in(places)
            entries.append(_claim_entry(next(ids), text, span, at, len(places), suggestions))
    return entries


def _exclusions(text: Document) -> Iterator[tuple[Exclusion, set[Span]]]:
    for part, reason in _PARTS.items():
        yield Exclusion(reason=reason, part=part), text.numbers_in(text.part(part))
    fragments = {
        reason: [_slotted(text, it.span()) for it in re.finditer(pattern, text.text)]
        for reason, pattern in _PATTERNS.items()
    }
    fragments["Citations by author and year"] = _citations(text)
    for reason, found in fragments.items():
        places = {at: text.numbers_in(text.find(at)) for at in dict.fromkeys(found)}
        at = tuple(fragment for fragment, numbers in places.items() if _are_labels(text, numbers))
        if covered := {number for fragment in at for number in places[fragment]}:
            yield Exclusion(reason=reason, at=at, count=len(covered)), covered


def _slotted(text: Document, span: Span) -> str:
    edges = [span[0], *(edge for it in sorted(text.numbers_in([span])) for edge in it), span[1]]
    return SLOT.join(text.text[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True))


def _citations(text: Document) -> list[str]:
    """Each name with a year, if the list of references has that name."""
    listed = " ".join(text.text[start:end] for start, end in text.part(Part.REFERENCES))
    names = {"al", *re.findall(rf"({_NAME})(?:,| [A-Z]\.?[A-Z]?\b)", listed)}
    return [it for it in re.findall(_CITED, text.text) if re.split(r"[,. ]", it)[0] in names]


def _are_labels(text: Document, numbers: set[Span]) -> bool:
    """A fragment that would also take in [0, 15] or [0.2, 0.4] is not proposed."""
    return bool(numbers) and not any(
        text.text.startswith(("0", "."), start) for start, _ in numbers
    )


def _context(text: Document, span: Span) -> tuple[str, list[Span]]:
    """The fewest words around a number that tell it from its like, and the places that they fit."""
    printed, block = _spelt(text, span), text.block_at(span[0])
    tried = []
    for words in _WORDS_OF_CONTEXT:
        start, end = max(span[0] - _REACH, 0), span[1] + _REACH
        if words < _WORDS_OF_CONTEXT[-2]:
            start, end = max(start, block.start), min(end, block.end)
        at = _around(text, span, words, start, end)
        if at != SLOT and list(islice(text.find_each(at, printed), 2)) == [span]:
            return at, [span]
        tried += [at] * (at != SLOT)
    repeated = ((at, text.find(at, printed)) for at in reversed(tried))
    return next((found for found in repeated if span in found[1]), (SLOT, [span]))


def _around(text: Document, span: Span, words: int, start: int, end: int) -> str:
    """A fragment with some words on each side, that cuts no number in two."""
    before = [it.start() for it in _WORD.finditer(text.text, start, span[0])][-words:]
    after = [it.end() for it in _WORD.finditer(text.text, span[1], end)][:words]
    first = next((it for it in before if not text.splits(it)), span[0])
    last = next((it for it in reversed(after) if not text.splits(it)), span[1])
    left = text.text[first : span[0]].rpartition(SLOT)[2]
    right = text.text[span[1] : last].partition(SLOT)[0]
    return re.sub(r"[ \t\n\f]+", " ", f"{left}{SLOT}{right}").strip()


def _spelt(text: Document, span: Span) -> str:
    return re.sub(r"[ \t\n\f]+", " ", text.text[span[0] : span[1]])


def _claim_entry(
    name: str, text: Document, span: Span, at: str, places: int, suggestions: Suggestions
) -> str:
    printed, heading = _spelt(text, span), text.heading(span)
    lines = [
        "[[claim]]",
        f"id = {_quoted(name)}",
        f"where = {_quoted(capitalised(text.place(span)) + f', {heading:.60}' * bool(heading))}",
        'what = "To be described"',
        f"printed = {_quoted(printed)}",
        f"at = {_quoted(at)}",
        *[f"count = {places}"] * (places > 1),
        *(
            f"# value = {_quoted(it.expression)}  # A suggestion only: {it.reason}"
            for it in suggestions.agreeing(printed)
        ),
        "draft = true",
        'verdict = "unresolved"',
    ]
    return "\n".join(lines)


def _exclusion_entry(exclusion: Exclusion, numbers: int) -> str:
    lines = [
        f"[[exclusion]]  # Proposed, for {numbers} of the numbers. Check that none is a result."
    ]
    lines.append(f"reason = {_quoted(exclusion.reason)}")
    if exclusion.part:
        return "\n".join([*lines, f'part = "{exclusion.part}"'])
    fragments = "".join(f"  {_quoted(fragment)},\n" for fragment in exclusion.at)
    return "\n".join([*lines, f"at = [\n{fragments}]", f"count = {exclusion.count}"])


def _quoted(text: str) -> str:
    """A TOML string. JSON's escapes are TOML's too."""
    return json.dumps(text, ensure_ascii=False)
