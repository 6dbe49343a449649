"""Cells held column by column, so that work on a cell is done once for each distinct text."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fishcore.inputs.stocks.decode import Row

Positions = NDArray[np.intp]
Mask = NDArray[np.bool_]

_FEW = 200
_BATCH = 2000


@dataclass(frozen=True, eq=False)
class Texts:
    """A run of cells: each distinct text once, in order of appearance, and a code for each cell."""

    distinct: list[str]
    codes: Positions

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Texts":
        known: dict[str, int] = {}
        codes = [known.setdefault(cell, len(known)) for cell in cells]
        return cls(list(known), np.array(codes, dtype=np.intp))

    @classmethod
    def repeated(cls, text: str, count: int) -> "Texts":
        return cls([text] if count else [], np.zeros(count, dtype=np.intp))

    @classmethod
    def joined(cls, parts: Sequence["Texts"]) -> "Texts":
        every = cls.of(text for part in parts for text in part.distinct)
        starts = np.cumsum([0, *(len(part.distinct) for part in parts)])
        codes = [
            every.codes[start + part.codes] for start, part in zip(starts, parts, strict=False)
        ]
        return cls(every.distinct, np.concatenate([every.codes[:0], *codes]))

    @classmethod
    def coded(cls, texts: Sequence[str], codes: NDArray[Any]) -> "Texts":
        """From `texts` in any order, of which `codes` may use only some."""
        if len(codes) < _FEW + len(texts) // 50:
            return cls.of([texts[code] for code in codes.tolist()])
        first = np.full(len(texts), len(codes))
        np.minimum.at(first, codes, np.arange(len(codes)))
        used = np.flatnonzero(first < len(codes))
        used = used[np.argsort(first[used])]
        renumbered = np.zeros(len(texts), dtype=np.intp)
        renumbered[used] = np.arange(len(used))
        return cls([texts[code] for code in used.tolist()], renumbered[codes])

    def __len__(self) -> int:
        return len(self.codes)

    def at(self, position: int | np.intp) -> str:
        return self.distinct[int(self.codes[position])]

    @property
    def filled(self) -> list[str]:
        return [text for text in self.distinct if text]

    def take(self, positions: Positions) -> "Texts":
        if len(positions) == len(self) and (positions[1:] > positions[:-1]).all():
            return self
        return Texts.coded(self.distinct, self.codes[positions])

    def map(self, function: Callable[[str], Any], dtype: DTypeLike) -> NDArray[Any]:
        """`function` of each cell."""
        return np.array([function(text) for text in self.distinct], dtype=dtype)[self.codes]

    def where(self, test: Callable[[str], object]) -> Mask:
        return self.map(lambda text: bool(test(text)), bool)

    def rewritten(self, change: Callable[[str], str]) -> "Texts":
        if (changed := list(map(change, self.distinct))) == self.distinct:
            return self
        merged = Texts.of(changed)
        return Texts(merged.distinct, merged.codes[self.codes])

    def groups(self) -> dict[str, Positions]:
        """The positions of each text."""
        return dict(zip(self.distinct, positions_by_code(self.codes), strict=False))


def positions_by_code(codes: NDArray[Any]) -> list[Positions]:
    """The positions of the code 0, of 1, and so on up to the largest."""
    counts = np.bincount(codes)
    small = codes.astype(np.uint16) if len(counts) < 2**16 else codes  # These sort by radix.
    return np.split(np.argsort(small, kind="stable"), np.cumsum(counts)[:-1])


def combined(first: NDArray[Any], *others: NDArray[Any]) -> Positions:
    """A small code for each position, which two positions share if they share all these codes."""
    codes = first.astype(np.intp)
    for other in others:
        codes = codes * (int(other.max(initial=0)) + 1) + other
        if codes.max(initial=0) > 8 * len(codes):
            codes = np.unique(codes, return_inverse=True)[1]
    return codes


def repeats(*codes: NDArray[Any]) -> bool:
    """Whether two positions share all these codes."""
    return bool(np.bincount(combined(*codes)).max(initial=0) > 1)


@dataclass(frozen=True, eq=False)
class Block:
    """Rows as columns of equal length, with each row's number and its count of cells."""

    numbers: Positions
    lengths: Positions
    columns: list[Texts]

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Block":
        remaining, batches = iter(rows), []
        while batch := list(islice(remaining, _BATCH)):
            cells = zip_longest(*(row.cells for row in batch), fillvalue="")
            sizes = np.array([(row.number, len(row.cells)) for row in batch], dtype=np.intp)
            batches.append(cls(sizes[:, 0], sizes[:, 1], list(map(Texts.of, cells))))
        return cls.joined(batches)

    @classmethod
    def joined(cls, parts: Sequence["Block"]) -> "Block":
        if len(parts) == 1:
            return parts[0]
        nothing = np.zeros(0, dtype=np.intp)
        width = max((len(part.columns) for part in parts), default=0)
        return cls(
            np.concatenate([nothing, *(part.numbers for part in parts)]),
            np.concatenate([nothing, *(part.lengths for part in parts)]),
            [Texts.joined([part.column(c) for part in parts]) for c in range(width)],
        )

    def __len__(self) -> int:
        return len(self.numbers)

    def column(self, column: int) -> Texts:
        return self.columns[column] if column < len(self.columns) else Texts.repeated("", len(self))

    def row(self, position: int | np.intp) -> Row:
        cells = [column.at(position) for column in self.columns[: self.lengths[position]]]
        return Row(int(self.numbers[position]), cells)

    def take(self, positions: Positions) -> "Block":
        columns = [column.take(positions) for column in self.columns]
        return Block(self.numbers[positions], self.lengths[positions], columns)
