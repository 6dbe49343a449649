"""Open a file of any supported kind, as a grid of cells for its text or for each of its sheets."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import dropwhile, islice
from pathlib import Path

from fishcore.errors import InputError
from fishcore.inputs.stocks import decode, workbook
from fishcore.inputs.stocks.decode import Grid, Row
from fishcore.inputs.stocks.plan import TablePlan
from fishcore.inputs.stocks.table import Header

HeaderFinder = Callable[[list[Row]], Header | None]

_GZIP = b"\x1f\x8b"
_LONG = 1_000_000
"""Characters of text, from which only the top is split here."""
_TOP_ROWS = 2000


def grids(path: Path, plan: TablePlan, find: HeaderFinder, *, whole: bool = True) -> list[Grid]:
    """A workbook's sheets, or a text's rows under the separator that gives the best header.

    Unless it is wanted `whole`, a long text is split only at its top.
    """
    raw = _contents(path)
    if workbook.is_workbook(raw):
        return workbook.sheets(path, raw, plan.sheet)
    grid = decode.text_of(path, raw, plan.encoding)
    first = (plan.header_row or 0) - decode.MOST_TIERS

    def rows(separator: str) -> Iterator[Row]:
        return dropwhile(lambda row: row.number < first, decode.split(path, grid.text, separator))

    used = [mark for mark in decode.SEPARATORS if mark in grid.text[:_LONG]] or [","]
    scores: dict[str, tuple[int, ...]] = {}
    for mark in [plan.separator] if plan.separator else used:
        if mark != " " or not any(score[:2] == (True, True) for score in scores.values()):
            scores[mark] = _score(rows(mark), mark, find)
    separator = max(scores, key=scores.__getitem__)
    if len(raw) > decode.MOST_CELLS and grid.text.count(separator) > decode.MOST_CELLS:
        raise InputError.at(path, "", decode.too_many("cells", decode.MOST_CELLS))
    whole = whole or len(grid.text) < _LONG
    top = list(islice(rows(separator), None if whole else _TOP_ROWS))
    return [replace(grid, rows=top, separator=separator, whole=whole)]


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(decode.MOST_BYTES + 1)
    except OSError as error:
        raise InputError.at(path, "", f"cannot be read ({error.strerror})") from None
    if raw.startswith(_GZIP) and len(raw) <= decode.MOST_BYTES:
        try:
            raw = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(decode.MOST_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError.at(path, "", "is a damaged gzip file; download it again") from None
    if len(raw) > decode.MOST_BYTES:
        raise InputError.at(path, "", decode.too_many("bytes", decode.MOST_BYTES))
    if re.match(rb"(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|table|\?xml)", raw[:200], re.I):
        remedy = "open it in a spreadsheet, and save as xlsx"
        raise InputError.at(path, "", f"is a web page or XML, whatever its name; {remedy}")
    return raw


def _score(split: Iterator[Row], separator: str, find: HeaderFinder) -> tuple[int, ...]:
    """How well `separator` splits the top of a text: into a header, with data below it."""
    rows: list[Row] = []
    marked = separator != " "  # Any text has spaces, so they are the last resort.
    too_wide = False
    try:
        rows.extend(islice(split, decode.MOST_TITLE_ROWS + 20))
    except InputError as error:  # It will be raised again if this separator is the best.
        too_wide = isinstance(error, decode.TooWideError)
    header = find(rows)
    if header is None:
        return False, too_wide, marked, sum(len(row.cells) > 1 for row in rows)
    followed = any(header.is_above(row) for row in rows if row.number > header.row.number)
    return True, followed, marked, len(header.row.filled or header.row.cells)
