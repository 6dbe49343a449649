"""A table as a document prints it: its caption, its cells, and where each of them stands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fishcore.audit import numerals
from fishcore.audit.formats.layout import Span
from fishcore.audit.tables.table import Address, Table, joined_headings


@dataclass(frozen=True)
class Cell:
    text: str
    span: Span
    """Of its first line. Any further lines of a label are in `text` alone."""


@dataclass(frozen=True)
class FoundTable:
    number: str
    """As its caption gives it, or empty."""
    caption: str
    locate: Callable[[Span], str] = field(repr=False)
    """From a span to its page, line or paragraph."""
    head: Sequence[Sequence[Cell]]
    body: Sequence[Sequence[Cell]]
    decimal_commas: bool

    @property
    def place(self) -> str:
        return self.locate(self.span)

    def place_of(self, address: Address) -> str:
        return self.locate(self.span_of(address))

    @property
    def where(self) -> str:
        return f"Table {self.number}, {self.place}" if self.number else f"The table at {self.place}"

    @cached_property
    def span(self) -> Span:
        spans = [cell.span for row in (*self.head, *self.body) for cell in row if cell.text]
        return min(start for start, _ in spans), max(end for _, end in spans)

    @cached_property
    def table(self) -> Table:
        tiers = [[it.text for it in row] for row in self.head]
        rows = [[it.text for it in row] for row in self.body]
        texts = " ".join(it for row in rows for it in row)
        commas = numerals.has_decimal_commas(texts, otherwise=self.decimal_commas)
        return Table(self.where, joined_headings(tiers, len(rows[0])), rows, commas)

    def span_of(self, address: Address) -> Span:
        """Where a number stands in the document."""
        start, end = self.table.number(address).span
        first, last = self.body[address[0]][address[1]].span
        return min(first + start, last), min(first + end, last)
