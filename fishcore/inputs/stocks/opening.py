"""Open a file of any supported kind, and find the one table in it."""

import gzip
import io
import re
import zlib
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path

from fishcore.errors import InputError
from fishcore.formatting import quoted, some
from fishcore.inputs.stocks import decode, workbook
from fishcore.inputs.stocks.body import table_below
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.decode import Grid, Row
from fishcore.inputs.stocks.head import find_header, find_unnamed_years, is_data, stacked
from fishcore.inputs.stocks.headers import Role
from fishcore.inputs.stocks.reshape import unstacked, with_keys_apart
from fishcore.inputs.stocks.table import Header, Table

HeaderFinder = Callable[[list[Row]], Header | None]

_GZIP = b"\x1f\x8b"
_LONG = 1_000_000
"""Characters of text, from which it is split in bulk."""
_TOP_ROWS = 2000
_LABELS = {Role.STOCK, Role.SPECIES, Role.COUNTRY, Role.NAME, Role.AREA}


def open_table(path: Path, choices: Choices, holding: Role = Role.CATCH) -> Table:
    """The table of years in `path`. Of several sheets, it is the one `holding` such a column."""

    def named(rows: list[Row]) -> Header | None:
        return find_header(rows, choices.year_column)

    every = grids(path, choices, lambda rows: named(rows) or find_unnamed_years(rows), whole=False)
    found = [(grid, header) for grid in every if (header := named(grid.rows))]
    found = found or [(grid, it) for grid in every if (it := find_unnamed_years(grid.rows))]
    if not found:
        raise _no_header(path, every)
    found = [(grid, stacked(grid.rows, header, choices)) for grid, header in found]
    fitting = [
        (grid, header)
        for grid, header in found
        if header.year_column is None or holding in header.roles
    ] or found
    if len(fitting) > 1:
        names = some(quoted(grid.sheet) for grid, _ in fitting)
        remedy = "choose one with --sheet" if holding is Role.CATCH else "save one as its own file"
        raise InputError.at(path, "", f"has tables on the sheets {names}; {remedy}")
    grid, header = fitting[0]
    if len(every) > 1:
        others = some(quoted(other.sheet) for other in every if other is not grid)
        grid = replace(
            grid, notes=(f"Only the sheet {quoted(grid.sheet)} was read, not {others}.",)
        )
    table = table_below(grid, header, choices)
    _check_length(table, choices)
    return (
        with_keys_apart(table) if header.year_column is None else unstacked(table, choices, holding)
    )


def _check_length(table: Table, choices: Choices) -> None:
    divided = choices.stock_column or choices.sum or choices.where or table.header.roles & _LABELS
    most = decode.MOST_UNLABELLED_ROWS
    if table.header.year_column is not None and not divided and len(table.body) >= most:
        raise table.grid.error(
            "",
            f"has more than the limit of {most:,} rows for one stock; give --sum to add them up, "
            "or --stock-column if they are of several stocks",
        )


def grids(path: Path, choices: Choices, find: HeaderFinder, *, whole: bool = True) -> list[Grid]:
    """A workbook's sheets, or a text's rows under the separator that gives the best header.

    Unless it is wanted `whole`, a long text is split only at its top.
    """
    raw = _contents(path)
    if workbook.is_workbook(raw):
        return workbook.sheets(path, raw, choices.sheet)
    text, notes = decode.text_of(path, raw, choices.encoding)
    decode.check_size(path, text)
    separator = max(decode.SEPARATORS, key=lambda mark: _score(path, text, mark, find))
    rows = decode.split(path, text, separator)
    if whole or len(text) < _LONG:
        return [Grid(path, list(rows), separator, notes=notes)]
    return [Grid(path, list(islice(rows, _TOP_ROWS)), separator, notes=notes, text=text)]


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
        cause = (
            "is a web page or XML, whatever its name; open it in a spreadsheet, and save as xlsx"
        )
        raise InputError.at(path, "", cause)
    return raw


def _score(path: Path, text: str, separator: str, find: HeaderFinder) -> tuple[int, ...]:
    """How well `separator` splits the top of a text: into a header, with data below it."""
    rows: list[Row] = []
    marked = separator != " "  # Any text has spaces, so they are the last resort.
    too_wide = False
    try:
        rows.extend(islice(decode.split(path, text, separator), decode.MOST_TITLE_ROWS + 20))
    except InputError as error:  # It will be raised again if this separator is the best.
        too_wide = isinstance(error, decode.TooWideError)
    header = find(rows)
    if header is None:
        return False, too_wide, marked, sum(len(row.cells) > 1 for row in rows)
    followed = any(is_data(row, header) for row in rows if row.number > header.row.number)
    return True, followed, marked, len(header.row.filled)


def _no_header(path: Path, every: list[Grid]) -> InputError:
    grid = next((grid for grid in every if grid.rows), None)
    if grid is None:
        return InputError.at(path, "", "is empty; it needs a header row, then a row for each year")
    widest = max(grid.rows[:20], key=lambda row: len(row.filled))
    return grid.error(
        f"row {widest.number}",
        f"found no header with a year column (this row has {some(map(quoted, widest.filled), 6)}); "
        "if it is the header, name the column of years with --year-column; if not, put a row such "
        'as "year,catch,index" above the data'
        + ("; the file is not UTF-8, so it may also need --encoding" if grid.notes else ""),
    )
