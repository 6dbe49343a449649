"""A source's text with its structure: blocks, the styles within them, and any pages."""

from dataclasses import dataclass, field
from enum import StrEnum, auto

Span = tuple[int, int]


class Kind(StrEnum):
    PARAGRAPH = auto()
    HEADING = auto()
    CODE = auto()
    ROW = auto()
    """A line of a table, with tabs or bars between its cells."""
    MARGIN = auto()
    """A running head or foot, or a page number."""
    FIGURE = auto()
    """Text inside a picture, such as the numbers on an axis."""


class Style(StrEnum):
    """How a span is shown. The first four are named as in HTML."""

    STRONG = auto()
    EM = auto()
    SUP = auto()
    SUB = auto()
    MATHS = auto()
    DISPLAY_MATHS = auto()
    MARKUP = auto()
    """Characters that only say how others are shown, such as the dollars around a formula."""


@dataclass(frozen=True)
class Block:
    kind: Kind
    start: int
    end: int


@dataclass(frozen=True)
class Inline:
    style: Style
    start: int
    end: int


@dataclass(frozen=True)
class Layout:
    text: str
    blocks: tuple[Block, ...] = ()
    inlines: tuple[Inline, ...] = ()
    """In order, and not overlapping."""
    pages: tuple[tuple[int, int], ...] = ()
    """Each offset at which the text turns to another page, and that page's number."""
    notes: tuple[str, ...] = ()
    """What could not be read."""
    by_lines: bool = False
    """Whether its lines are those of the file, so that a line's number helps a reader."""


@dataclass
class Writer:
    """Builds a `Layout` from its start to its end."""

    _pieces: list[str] = field(default_factory=list)
    _length: int = 0
    _opened: int = 0
    _blocks: list[Block] = field(default_factory=list)
    _inlines: list[Inline] = field(default_factory=list)
    _pages: list[tuple[int, int]] = field(default_factory=list)

    def write(self, text: str, style: Style | None = None, *, page: int | None = None) -> None:
        if page is not None and (not self._pages or self._pages[-1][1] != page):
            self._pages.append((self._length, page))
        if style and text:
            self._inlines.append(Inline(style, self._length, self._length + len(text)))
        self._pieces.append(text)
        self._length += len(text)

    def write_between(self, opening: str, text: str, style: Style, closing: str) -> None:
        self.write(opening, Style.MARKUP)
        self.write(text, style)
        self.write(closing, Style.MARKUP)

    def end_block(self, kind: Kind) -> None:
        if self._length > self._opened:
            self._blocks.append(Block(kind, self._opened, self._length))
            self.write("\n")
            self._opened = self._length

    def finished(self, *notes: str) -> Layout:
        text = "".join(self._pieces)
        return Layout(text, tuple(self._blocks), tuple(self._inlines), tuple(self._pages), notes)
