"""The text of a source, however it was saved, and the places in it where a fragment stands."""

import codecs
import hashlib
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from fishcore.audit import numerals
from fishcore.audit.ledger import SLOT

Span = tuple[int, int]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Document:
    name: str
    text: str

    @classmethod
    def read(cls, path: Path) -> "Document":
        text = unicodedata.normalize("NFC", _decoded(path.read_bytes()))
        return cls(path.name, re.sub(r"\r+\n|\r", "\n", text))

    @cached_property
    def digest(self) -> str:
        """The SHA-256 of its words, one space apart, so that spacing and encoding do not count."""
        return hashlib.sha256(" ".join(self.text.split()).encode()).hexdigest()

    @cached_property
    def numbers(self) -> list[Span]:
        return [token.span() for token in numerals.scan(self.text)]

    def find(self, fragment: str, printed: str | None = None) -> list[Span]:
        """Where `printed` stands in the slot of `fragment`, or else the whole fragment stands.

        Without `printed`, a slot takes any number. A match that begins or ends inside a word or
        a number does not count: 0.70 does not stand in 0.705, nor "stable" in "unstable".
        """
        pieces = [_pattern(piece) for piece in fragment.strip().split(SLOT)]
        slot = f"(?P<slot>{_pattern(printed.strip())})" if printed else f"(?:{numerals.NUMBER})"
        pattern, start, found = re.compile(slot.join(pieces)), 0, []
        while match := pattern.search(self.text, start):
            span = match.span("slot") if printed else match.span()
            if not any(map(self._splits, (*match.span(), *span))):
                found.append(span)
            start = match.start() + 1
        return found

    def numbers_in(self, spans: list[Span]) -> set[Span]:
        return {n for start, end in spans for n in self.numbers if start <= n[0] and n[1] <= end}

    def line(self, span: Span) -> int:
        return self.text.count("\n", 0, span[0]) + 1

    def excerpt(self, span: Span, margin: int = 24) -> str:
        """A span in brackets, with a little of its line on each side."""
        start, end = span
        before = self.text[max(0, start - margin) : start].rpartition("\n")[2]
        after = self.text[end : end + margin].partition("\n")[0]
        shown = " ".join(f"{before}«{self.text[start:end]}»{after}".split())
        return "".join(filter(str.isprintable, shown))

    def _splits(self, offset: int) -> bool:
        pair = self.text[max(offset - 1, 0) : offset + 1]
        return offset in self._inside_numbers or bool(re.fullmatch(r"[A-Za-z]{2}|\d\d", pair))

    @cached_property
    def _inside_numbers(self) -> set[int]:
        return {offset for start, end in self.numbers for offset in range(start + 1, end)}


def _pattern(text: str) -> str:
    return r"\s+".join(map(re.escape, re.split(r"\s+", unicodedata.normalize("NFC", text))))


def _decoded(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return raw.decode(encoding, errors="replace")
    if raw.count(0) > len(raw) / 4:  # UTF-16 without its mark.
        big = raw[::2].count(0) > raw[1::2].count(0)
        return raw.decode("utf-16-be" if big else "utf-16-le", errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")
