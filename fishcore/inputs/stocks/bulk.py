"""The rows of a long text, as `csv` would split them, but several times faster.

No cell becomes a `str` but the first of each distinct text in a column. Cells are compared eight
bytes at a time, as integers. Any line that is not like the others is left to `csv`.
"""

import csv
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishcore.inputs.stocks import decode
from fishcore.inputs.stocks.decode import Row
from fishcore.inputs.stocks.texts import Block, Positions, Texts

_WORD = 8
_LOW_BYTES = np.array([256**count - 1 for count in range(_WORD + 1)], dtype=np.uint64)
_NEWLINE, _QUOTE = b'\n"'
_LONGEST_LINE = 2000
_SAMPLE = 5000


def parsed(path: Path, text: str, separator: str, first: int) -> Block | None:
    """The rows from the line numbered `first` on, unless a cell has several lines."""
    raw, start = text.encode(), 0
    for _ in range(first - 1):
        start = raw.index(b"\n", start) + 1
    raw = b"".join([memoryview(raw)[start:], b"\n" * (not raw.endswith(b"\n")), bytes(_WORD)])
    ends = _ends_of_cells(raw, ord(separator))
    if ends is None:
        return None
    last = np.flatnonzero(np.frombuffer(raw, np.uint8)[ends] == _NEWLINE)  # Of each line's cells.
    counts, line_ends = np.diff(last, prepend=-1), ends[last]
    line_starts = np.concatenate([[0], line_ends[:-1] + 1])
    width = int(np.bincount(counts).argmax())
    usual = (counts == width) & (line_ends - line_starts < _LONGEST_LINE)
    if width > decode.MOST_COLUMNS or usual.mean() < 0.5:
        return None
    if not usual.all():
        ends = ends[np.repeat(usual, counts)]
    columns = _columns(raw, line_starts[usual], ends.reshape(-1, width), separator)
    if columns is None:
        return None
    lines = np.flatnonzero(usual)
    block = _without_empty(Block(first + lines, np.full(len(lines), width), columns))
    others = [
        Row(first + line, row.cells)
        for line in np.flatnonzero(~usual & (line_ends > line_starts)).tolist()
        for row in decode.split(path, raw[line_starts[line] : line_ends[line]].decode(), separator)
    ]
    if not others:
        return block
    every = Block.joined([block, Block.of(others)])
    return every.take(np.argsort(every.numbers, kind="stable"))


def _ends_of_cells(raw: bytes, separator: int) -> Positions | None:
    """Where a separator or a line's end stands outside quotes, if no line ends inside them."""
    data = np.frombuffer(raw, np.uint8)
    marks = data == separator
    marks |= data == _NEWLINE
    if _QUOTE in raw:
        inside = np.logical_xor.accumulate(data == _QUOTE)
        if (data[inside & marks] == _NEWLINE).any():
            return None
        marks &= ~inside
    return np.flatnonzero(marks)


def _columns(raw: bytes, starts: Positions, ends: Positions, separator: str) -> list[Texts] | None:
    """`starts` has an offset for each line, and `ends` a row of them."""
    columns = []
    for stops in map(np.ascontiguousarray, ends.T):
        codes, firsts = _coded(raw, starts, stops - starts)
        spans = zip(starts[firsts].tolist(), stops[firsts].tolist(), strict=True)
        joined = b"\n".join([raw[start:stop] for start, stop in spans]).decode()
        texts = Texts(joined.split("\n"), codes)
        if '"' in joined:
            cells = list(csv.reader(texts.distinct, delimiter=separator, skipinitialspace=True))
            if len(cells) != len(firsts) or max(map(len, cells)) > 1:
                return None  # A quotation mark inside a cell did not open a quotation.
            unquoted = Texts.of("".join(cell) for cell in cells)
            texts = Texts(unquoted.distinct, unquoted.codes[codes])
        columns.append(texts.rewritten(str.strip))
        starts = stops + 1
    return columns


def _coded(raw: bytes, starts: Positions, lengths: Positions) -> tuple[Positions, Positions]:
    """A code for each cell, in order of appearance, and the first cell that has each code."""
    words = np.ndarray(len(raw) - _WORD + 1, dtype="<u8", buffer=raw, strides=(1,))
    codes, example = np.zeros(len(starts), dtype=np.intp), np.zeros(1, dtype=np.intp)
    varied = lengths.min() < lengths.max()
    for offset in range(0, lengths.max(), _WORD):
        word = words[np.minimum(starts + offset, len(words) - 1) if offset else starts]
        left = (lengths if varied else lengths[:1]) - offset
        word &= _LOW_BYTES[left.clip(0, _WORD, out=left)]
        known = word[example][codes] if len(example) > 1 else word[0]
        if (known != word).any():  # It tells more cells apart.
            own = _numbered(word)
            codes = _numbered(codes * (own.max() + 1) + own) if len(example) > 1 else own
            example = np.full(codes.max() + 1, len(codes))
            np.minimum.at(example, codes, np.arange(len(codes)))
    order = np.argsort(example)
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order))
    return ranks[codes], example[order]


def _numbered(values: NDArray[Any]) -> Positions:
    """Each value's rank among the distinct ones. A sample has them all, if they are few."""
    few = np.unique(values[np.random.default_rng(0).integers(len(values), size=_SAMPLE)])
    if len(few) < _SAMPLE / 10:
        ranks = np.searchsorted(few, values)
        if (few.take(ranks, mode="clip") == values).all():
            return ranks
    return np.unique(values, return_inverse=True)[1]


def _without_empty(block: Block) -> Block:
    if not all("" in column.distinct for column in block.columns):
        return block
    return block.take(np.flatnonzero(np.any([it.where(bool) for it in block.columns], axis=0)))
