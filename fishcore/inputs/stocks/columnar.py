"""Split the rows below a header into columns, by pandas where a text is long."""

import io
from itertools import islice, zip_longest
from statistics import mode
from typing import Any

import numpy as np

from fishcore.inputs.stocks import decode
from fishcore.inputs.stocks.decode import Grid
from fishcore.inputs.stocks.table import Positions, Texts

Block = tuple[Positions, Positions, list[Texts]]
"""The number of each row, its count of cells, and the columns."""

_BATCH = 2000
_WIDTH = 24
"""Bytes for a cell in a column of many short texts, which pandas reads faster than strings."""
_AS_TEXT: dict[str, Any] = {"header": None, "na_filter": False, "skip_blank_lines": False}


def below(grid: Grid, after: int) -> Block:
    """The rows that follow the one numbered `after`."""
    return (not grid.whole and _by_pandas(grid, after)) or _by_csv(grid, after)


def _by_csv(grid: Grid, after: int) -> Block:
    every = grid.rows if grid.whole else decode.split(grid.path, grid.text, grid.separator)
    rows = (row for row in every if row.number > after)
    sizes, batches = [np.zeros((0, 2), dtype=np.intp)], []
    while batch := list(islice(rows, _BATCH)):  # So that few cells are strings at any one time.
        sizes.append(np.array([(row.number, len(row.cells)) for row in batch]))
        batches.append(list(map(Texts.of, zip_longest(*(r.cells for r in batch), fillvalue=""))))
    width = max(map(len, batches), default=0)
    padded = (own + [own[0].rewritten(lambda _: "")] * (width - len(own)) for own in batches)
    numbers, lengths = np.concatenate(sizes).T
    return numbers, lengths, list(map(Texts.joined, zip(*padded, strict=True)))


def _by_pandas(grid: Grid, after: int) -> Block | None:
    """The same, several times faster, unless a row is longer than most or has several lines."""
    import pandas as pd  # It takes longer to import than a short file takes to read.

    top = [row for row in grid.rows if row.number > after]
    if not top or grid.separator == " ":
        return None
    samples = [{row.at(c) for row in top} for c in range(mode(len(row.cells) for row in top))]
    varied = (4 * len(own) > len(top) and max(map(len, own)) < _WIDTH - 2 for own in samples)
    kinds = {c: f"S{_WIDTH}" if many else "category" for c, many in enumerate(varied)}
    # A first row of words sets the width, and keeps pandas from reading "004" as a number.
    words = grid.separator.join(["x"] * len(kinds)).encode()
    raw = b"\n".join([words, grid.text.encode().split(b"\n", top[0].number - 1)[-1]])
    try:
        options = _AS_TEXT | {"sep": grid.separator, "dtype": kinds, "skipinitialspace": True}
        frame = pd.read_csv(io.BytesIO(raw), low_memory=False, **options).iloc[1:]
    except pd.errors.ParserError:
        return None
    columns = [_texts(frame[column]) for column in kinds]
    if len(frame) != raw.count(b"\n", 0, -1) or not all(columns):
        return None
    stripped = [texts.rewritten(str.strip) for texts in columns if texts]
    return top[0].number + np.arange(len(frame)), np.full(len(frame), len(columns)), stripped


def _texts(column: Any) -> Texts | None:
    """A pandas column of categories or of bytes, unless a cell may have been cut short."""
    import pandas as pd

    if column.dtype == "category":
        codes = column.array.codes
        order = pd.unique(codes)
        ranks = np.zeros(len(column.array.categories), dtype=np.intp)
        ranks[order] = np.arange(len(order))
        return Texts(column.array.categories[order].tolist(), ranks[codes])
    cells = np.asarray(column, dtype=f"S{_WIDTH}")
    words = cells.view(np.uint64).reshape(len(cells), -1).T  # These hash quickly, as integers.
    codes = pd.factorize(words[0])[0]
    for word in filter(np.any, words[1:]):
        codes = pd.factorize(codes * len(cells) + pd.factorize(word)[0])[0]
    firsts = cells[np.diff(np.maximum.accumulate(codes), prepend=-1) > 0].tolist()
    return Texts(list(map(bytes.decode, firsts)), codes) if max(map(len, firsts)) < _WIDTH else None
