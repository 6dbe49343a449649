"""A text as HTML, with its structure, its formulas and its marks."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from markupsafe import Markup, escape

from fishcore.audit.document import Document
from fishcore.audit.formats.layout import Block, Inline, Kind, Span, Style
from fishcore.audit.marked.mathml import mathml
from fishcore.audit.tables.printed import FoundTable
from fishcore.exhibits.markup import readable

SIGNS = {
    "erratum": "✗",
    "unaccounted": "!",
    "unresolved": "?",
    "reproduced": "✓",
    "external": "†",
    "input": "=",
    "excluded": "",
    "differs": "✗",
    "copies": "?",
    "agrees": "✓",
    "unchecked": "",
}
"""Each status and its sign. Where a number has several, the first of them shows."""

_FORMULAS = (Style.MATHS, Style.DISPLAY_MATHS)
_TABLE = Markup('<div class="wide" tabindex="0"><table>{}</table></div>')
_TAGS = {Kind.HEADING: "h2", Kind.CODE: "pre"}


@dataclass(frozen=True)
class Mark:
    start: int
    end: int
    status: str
    entries: tuple[int, ...]
    """Positions in the page's list of details."""


class Setter:
    """Sets a text as HTML. All of it is escaped, so the only markup is ours."""

    def __init__(self, text: Document, marks: list[Mark]) -> None:
        self._text, self._layout, self._marks = text.text, text.layout, marks
        self._tables = text.tables
        self._unset = set(range(len(marks)))

    def body(self) -> Markup:
        parts: list[Markup] = []
        for (start, end), table in zip(self._between_tables(), [*self._tables, None], strict=True):
            parts += self._blocks(start, end)
            if table:
                parts.append(_TABLE.format(Markup().join(self._table_rows(table))))
        if self._unset:  # Such as a number on the line that opens a listing.
            rest = Markup(" ").join(self._chip(number) for number in sorted(self._unset))
            parts.append(Markup('<p class="margin">Elsewhere in the file: {}</p>').format(rest))
        return Markup("\n").join(parts)

    def _between_tables(self) -> Iterator[Span]:
        edges = [0, *(edge for it in self._tables for edge in it.span), len(self._text)]
        return zip(edges[::2], edges[1::2], strict=True)

    def _blocks(self, start: int, end: int) -> Iterator[Markup]:
        """Those between two offsets, cut to fit. Rows that make no table of numbers are set too."""
        blocks = self._layout.blocks
        first = bisect_right(blocks, start, key=lambda it: it.end)
        inside = blocks[first : bisect_left(blocks, end, key=lambda it: it.start)]
        cut = (Block(it.kind, max(it.start, start), min(it.end, end)) for it in inside)
        worded = (it for it in cut if self._text[it.start : it.end].strip("| \t\n"))
        for in_table, group in groupby(worded, lambda it: it.kind is Kind.ROW):
            if in_table:
                yield _TABLE.format(Markup().join(map(self._row, group)))
            else:
                yield from map(self._block, group)

    def _table_rows(self, table: FoundTable) -> Iterator[Markup]:
        for kind, rows in (("head", table.head), ("body", table.body)):
            for row in rows:
                cells = Markup().join(
                    Markup('<td colspan="{}">{}{}</td>').format(
                        len(list(same)), self._passage(*it.span), it.text[it.span[1] - it.span[0] :]
                    )
                    for it, same in groupby(row)
                )
                yield Markup('<tr class="{}">{}</tr>').format(kind, cells)

    def _block(self, block: Block) -> Markup:
        tag, content = _TAGS.get(block.kind, "p"), self._passage(block.start, block.end)
        return Markup('<{0} class="{1}">{2}</{0}>').format(tag, block.kind, content)

    def _row(self, block: Block) -> Markup:
        line = self._text[block.start : block.end]
        cells = re.finditer(
            r"(?<=\|)[^|]+" if line.lstrip()[0] == "|" else r"(?:^|(?<=\t))[^\t]*", line
        )
        contents = (self._passage(block.start + it.start(), block.start + it.end()) for it in cells)
        return Markup("<tr>{}</tr>").format(
            Markup().join(Markup("<td>{}</td>").format(it) for it in contents)
        )

    def _passage(self, start: int, end: int) -> Markup:
        parts = []
        for formula in (it for it in self._inlines(start, end) if it.style in _FORMULAS):
            if start <= formula.start and formula.end <= end:
                parts += [self._words(start, formula.start), self._formula(formula)]
                start = formula.end
        return Markup().join([*parts, self._words(start, end)])

    def _words(self, start: int, end: int) -> Markup:
        """A mark that runs on into a formula, or out of the block, is cut short."""
        parts = []
        for number in self._unset_in(start, end):
            mark = self._marks[number]
            shown = self._styled(mark.start, min(mark.end, end))
            if shown.striptags() or mark.end <= end:
                parts += [self._styled(start, mark.start), self._button(number, shown)]
                start = min(mark.end, end)
        return Markup().join([*parts, self._styled(start, end)])

    def _styled(self, start: int, end: int) -> Markup:
        parts = []
        for inline in self._inlines(start, end):
            first, last = max(inline.start, start), min(inline.end, end)
            parts.append(escape(self._text[start:first]))
            if inline.style is not Style.MARKUP:
                tag = "code" if inline.style in _FORMULAS else inline.style
                parts.append(Markup("<{0}>{1}</{0}>").format(tag, self._text[first:last]))
            start = last
        return Markup().join([*parts, escape(self._text[start:end])])

    def _formula(self, formula: Inline) -> Markup:
        """Marks go on its numbers where they can, and otherwise follow it.

        A screen reader takes a formula whole, so each mark in it has a button after it too, which
        shows only when it has the focus.
        """
        start, end = formula.start, formula.end
        numbers = self._unset_in(start - 2, end)  # A quotation may start with the dollars.
        inside = {
            (self._marks[it].start - start, self._marks[it].end - start): it
            for it in numbers
            if start <= self._marks[it].start and self._marks[it].end <= end and self._is_number(it)
        }
        display = formula.style is Style.DISPLAY_MATHS
        wrappers = {span: self._wrapper(number) for span, number in inside.items()}
        found = mathml(self._text[start:end], wrappers, display=display)
        if found is None:
            return self._words(start, end)
        marked = {inside[span] for span in found[1]}
        chips = Markup().join(self._chip(it, twin=it in marked) for it in numbers)
        template = '<span class="wide" tabindex="0">{}{}</span>' if display else "{}{}"
        return Markup(template).format(found[0], chips)

    def _is_number(self, number: int) -> bool:
        mark = self._marks[number]
        return bool(re.match(r"[-−]?\.?\d", self._text[mark.start : mark.end]))

    def _inlines(self, start: int, end: int) -> Iterator[Inline]:
        inlines = self._layout.inlines
        first = bisect_right(inlines, start, key=lambda it: it.end)
        return iter(inlines[first : bisect_left(inlines, end, first, key=lambda it: it.start)])

    def _unset_in(self, start: int, end: int) -> list[int]:
        first, last = (bisect_left(self._marks, it, key=lambda m: m.start) for it in (start, end))
        return [number for number in range(first, last) if number in self._unset]

    def _attributes(self, number: int) -> Markup:
        """The Tab key passes over the kinds of mark that a document has by the thousand."""
        mark = self._marks[number]
        name = f"{readable(self._text[mark.start : mark.end]):.60}: {mark.status}"
        return Markup(
            'class="mark {}" data-mark="{}" role="button" tabindex="{}" aria-label="{}"'
        ).format(mark.status, number, -(mark.status in ("excluded", "agrees", "unchecked")), name)

    def _button(self, number: int, shown: str) -> Markup:
        self._unset.discard(number)
        sign = SIGNS[self._marks[number].status]
        return Markup('<span {}>{}<span class="sign">{}</span></span>').format(
            self._attributes(number), shown, sign
        )

    def _chip(self, number: int, *, twin: bool = False) -> Markup:
        """A mark that cannot stand on its own text."""
        mark = self._marks[number]
        shown = self._text[mark.start : mark.end] if self._is_number(number) else "formula"
        template = '<small class="twin">{}</small>' if twin else " <small>{}</small>"
        return Markup(template).format(self._button(number, readable(shown)))

    def _wrapper(self, number: int) -> tuple[Markup, Markup]:
        status = self._marks[number].status
        return (
            Markup('<mrow class="mark {}" data-mark="{}">').format(status, number),
            Markup('<mtext class="sign">{}</mtext></mrow>').format(SIGNS[status]),
        )
