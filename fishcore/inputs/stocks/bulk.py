"""The rows of a long text, by pandas' parser, which is several times faster than `csv`."""

import io
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishcore.inputs.stocks.decode import Row
from fishcore.inputs.stocks.texts import Block, Texts

_WORD = 8
"""Bytes in an integer. Short cells are compared as integers, which spares making each a `str`."""
_WIDEST = 6 * _WORD


def parsed(text: str, separator: str, top: list[Row]) -> Block | None:
    """The rows from `top` on, if each is one line and has no more cells than those in `top`.

    `text` is the whole file, and `top` some rows near its start.
    """
    first, raw, start = top[0].number, text.encode(), 0
    for _ in range(first - 1):
        start = raw.index(b"\n", start) + 1
    lines = raw.count(b"\n", start) + (not raw.endswith(b"\n"))
    longest = [max(len(it.encode()) for it in column.distinct) for column in Block.of(top).columns]
    sizes = [(length + _WORD) // _WORD * _WORD + _WORD * (length % _WORD > 4) for length in longest]
    arrays = _arrays(raw, start, separator, [f"S{n}" if n <= _WIDEST else "O" for n in sizes])
    if arrays and any(map(_may_be_cut, arrays)):
        types = ["O" if _may_be_cut(array) else array.dtype.str for array in arrays]
        arrays = _arrays(raw, start, separator, types)
    if not arrays or len(arrays[0]) != lines:
        return None
    columns = [_coded(array).rewritten(str.strip) for array in arrays]
    block = Block(first + np.arange(lines), np.full(lines, len(columns)), columns)
    if not all("" in column.distinct for column in columns):
        return block
    return block.take(np.flatnonzero(np.any([it.where(bool) for it in columns], axis=0)))


def _arrays(raw: bytes, start: int, separator: str, types: list[str]) -> list[NDArray[Any]]:
    """A column of each of `types`, or none if the rows are irregular."""
    file = io.BytesIO(raw)
    file.seek(start)
    try:
        frame = pd.read_csv(
            file,
            sep=separator,
            header=None,
            names=range(len(types)),
            dtype=dict(enumerate(types)),
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError:
        return []
    return [np.ascontiguousarray(frame[column], dtype=kind) for column, kind in enumerate(types)]


def _may_be_cut(cells: NDArray[Any]) -> bool:
    """Whether a cell fills its bytes, as one that was too long for them would."""
    size = cells.itemsize
    return cells.dtype.kind == "S" and bool(cells.view(np.uint8)[size - 1 :: size].any())


def _factorize(cells: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[Any]]:
    return pd.factorize(cells, size_hint=1000)  # It would make room for every cell to differ.


def _coded(cells: NDArray[Any]) -> Texts:
    if cells.dtype.kind != "S":
        codes, texts = _factorize(cells)
        return Texts(texts.tolist(), codes)
    codes, example = np.zeros(len(cells), dtype=np.intp), np.zeros(1, dtype=np.intp)
    for word in cells.view(np.uint64).reshape(len(cells), -1).T:
        if (word[example][codes] != word).any():  # It tells more cells apart.
            own, distinct = _factorize(word)
            codes = _factorize(codes * len(distinct) + own)[0] if len(example) > 1 else own
            example = np.zeros(codes.max() + 1, dtype=np.intp)
            example[codes] = np.arange(len(codes))
    return Texts(b"\n".join(cells[example].tolist()).decode().split("\n"), codes)
