"""From text to rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from fishcore.errors import InputError
from fishcore.inputs.stocks import limits
from fishcore.inputs.stocks.grid import Row

SEPARATORS = ("\t", ";", ",", "|", " ")

_DECORATION = re.compile(r'^(?:```.*|"?sep=."?[,;\t]*|\|?(?: *:?-{2,}:? *\|)+[ :-]*)$', re.M)
_OPEN_QUOTE = "a quotation mark opens here and is not closed; close it or remove it"


def check_size(path: Path, text: str) -> None:
    """Refuse a text that is beyond the limits, before any time is spent on parsing it."""
    if text.count("\n") > limits.MOST_ROWS:
        raise InputError.at(path, "", limits.too_many("rows", limits.MOST_ROWS))
    if max(map(text.count, SEPARATORS[:-1])) > limits.MOST_CELLS:
        raise InputError.at(path, "", limits.too_many("cells", limits.MOST_CELLS))


def split(path: Path, text: str, separator: str) -> Iterator[Row]:
    """The rows that hold anything. A space as `separator` stands for any run of blanks."""
    reader = csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if len(cells) > limits.MOST_COLUMNS:
                cause = limits.too_many("columns", limits.MOST_COLUMNS)
                raise InputError.at(path, f"row {number}", cause)
            if reader.line_num > number and _swallows_rows(cells, separator):
                raise InputError.at(path, f"row {number}", _OPEN_QUOTE)
            row = Row(number, [cell.strip() for cell in cells])
            if any(row.cells):
                yield row
            number = reader.line_num + 1
    except csv.Error:
        cause = f"a cell is over {csv.field_size_limit():,} characters long, or {_OPEN_QUOTE}"
        raise InputError.at(path, f"row {number}", cause) from None


def _lines(text: str, separator: str) -> Iterator[str]:
    for line in io.StringIO(text):
        if _DECORATION.match(line):  # Excel's "sep=;", or the fence and rule of a Markdown table.
            yield "\n"
        elif line.startswith("#") and line.count('"') % 2:
            yield line.replace('"', "")
        else:
            yield " ".join(line.split()) + "\n" if separator == " " else line


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what look like rows of data."""
    inner = (line.split(separator) for cell in cells for line in cell.split("\n")[1:])
    return any(
        len(parts) >= max(2, len(cells)) and any(re.fullmatch(r' *"?\d{4}"? *', p) for p in parts)
        for parts in inner
    )
