"""Sort the rows below a header into data, and the comments, totals and footnotes around it."""

import re

from fishcore.inputs.stocks.grid import Grid, Row, quoted, some
from fishcore.inputs.stocks.headers import words
from fishcore.inputs.stocks.numbers import is_missing, is_number
from fishcore.inputs.stocks.table import Header, Table, aligned, is_total
from fishcore.inputs.stocks.years import year_label, year_of


def table_below(grid: Grid, header: Header) -> Table:
    """The table under `header`. A row that holds numbers is never dropped without a note."""
    header, rows = aligned(grid, header)
    names = header.row.cells
    labels = {row.cells[0] for row in rows}
    comments = {row.number: row for row in rows if _is_comment(row, header, labels)}
    rows = [row for row in rows if row.number not in comments and row.cells != names]
    units = Row(0, [])
    if rows and _is_units(rows[0], header):
        units = rows.pop(0)
    data = [row for row in rows if _is_data(row, header)]
    if not rows or (not data and header.year_column is None):
        raise grid.error(f"row {header.row.number}", "there are no data below this header")
    kept = {row.number for row in data}
    others = [row for row in rows if row.number not in kept]
    for row in others:
        _check_harmless(grid, header, row, last=data[-1].number if data else rows[-1].number + 1)
    if not data:
        raise grid.error(f"row {header.row.number}", "no row below this header has a year")
    hidden = [row for row in comments.values() if any(map(is_number, row.cells[1:]))]
    notes = (
        *grid.notes,
        *_left_out(others, "as totals or text"),
        *_left_out(hidden, "as comments"),
    )
    return Table(grid, header, data, units, notes)


def _is_comment(row: Row, header: Header, labels: set[str]) -> bool:
    """A row that starts with `#`, unless that is how a stock's name starts."""
    first = row.cells[0]
    if not first.startswith(("#", "//")) or is_missing(first):
        return False
    rest = first.lstrip("#/ ")
    return header.year_column == 0 or rest in labels or is_number(rest) or not _is_data(row, header)


def _is_units(row: Row, header: Header) -> bool:
    return not _is_data(row, header) and not any(map(is_number, row.cells))


def _is_data(row: Row, header: Header) -> bool:
    if header.year_column is not None:
        return year_of(row.at(header.year_column)) is not None
    labels = [row.at(c) for c, name in enumerate(header.row.cells) if not year_label(name)]
    if any(
        is_total(label) and not re.search("catch|landings", words(label)) for label in labels[:1]
    ):
        return False
    return len(row.filled) > 1 and (
        any(map(is_number, row.cells)) or len(row.cells) >= len(header.row.cells)
    )


def _check_harmless(grid: Grid, header: Header, row: Row, last: int) -> None:
    """Refuse a row without a year, unless it is plainly a total or a remark."""
    if header.year_column is None or any(map(is_total, row.filled)):
        return
    if all(map(is_missing, row.cells)):
        return
    worded = re.search(r"[^\W\d_]{3}", row.filled[0]) and not year_of(row.filled[0][:4])
    remark = len(row.filled) == 1 or (row.number > last and not any(map(is_number, row.cells[1:])))
    if remark and (worded or re.search(r" [^\W\d_]{2,} ", row.filled[0])):
        return
    text = row.at(header.year_column)
    cause = f"{quoted(text)} is not a year" if text else "the year is missing"
    if re.fullmatch(r"[1-5]\d{4}(\.\d+)?", text):
        cause += ", though it may be a spreadsheet's date in a cell that is not formatted as one"
    raise grid.error(
        f"row {row.number}, column {quoted(header.row.cells[header.year_column])}",
        f"{cause}; write a year with four digits (1990, 1990/91 or 1990-07-01), "
        "or put # at the start of the row to leave it out",
    )


def _left_out(rows: list[Row], reason: str) -> list[str]:
    places = some((f"{row.number} ({quoted(row.filled[0], 30)})" for row in rows), 3)
    return [f"Left out {reason}: row{'s' * (len(rows) > 1)} {places}."] if rows else []
