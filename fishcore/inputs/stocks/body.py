"""Which of the rows below a header are data. A row of numbers is never dropped without a note."""

import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from fishcore.formatting import quoted, some
from fishcore.inputs.stocks import bulk, decode, flags
from fishcore.inputs.stocks.cells import (
    is_missing,
    is_number,
    period_label,
    readings,
    year_label,
    year_of,
)
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.decode import Grid, Row
from fishcore.inputs.stocks.flags import is_value
from fishcore.inputs.stocks.headers import Role, heading, is_total, timed_by, words
from fishcore.inputs.stocks.notes import amount
from fishcore.inputs.stocks.table import SAMPLE, Fault, Header, Table
from fishcore.inputs.stocks.texts import Block, Mask

_MOST_FAULTS = 10_000
_WORD = re.compile(r"[^\W\d_]{3}")
_FOOTNOTE = re.compile(
    r"(?:data )?(?:sources?|notes?|notas?|fuente|fonte|sumber|catatan|keterangan) ?:|[*†‡]"
    r"|\(?\w\) ",
    re.I,
)


def table_below(grid: Grid, header: Header, choices: Choices) -> Table:
    body = _below(grid, header)
    header = _shifted(header, body, grid.separator)
    sorter = _Sorter(grid, header, body, choices)
    data = sorter.by_years() if header.year_column is None else sorter.by_rows(header.year_column)
    if not data.any() or len(sorter.faults) == data.sum():
        if sorter.faults:
            raise next(iter(sorter.faults.values())).error
        cause = "there are no data below this header"
        if sorter.remarks and header.year_column is not None:
            cause = "no row below this header has a year"
        raise grid.error(f"row {header.row.number}", cause)
    faults = sorter.faults | _ragged(grid, header, body, data)
    notes = (
        *grid.notes,
        *_left_out(sorter.remarks, header, "as totals or text"),
        *_left_out(sorter.comments, header, "as comments"),
    )
    return Table(grid, header, body.take(np.flatnonzero(data)), faults, notes)


def _below(grid: Grid, header: Header) -> Block:
    top = [row for row in grid.rows if row.number > header.last]
    if not grid.text:
        return Block.of(top)
    plain = top and grid.separator != " "
    if plain and (fast := bulk.parsed(grid.path, grid.text, grid.separator, top[0].number)):
        return fast
    every = decode.split(grid.path, grid.text, grid.separator)
    return Block.of(row for row in every if row.number > header.last)


def _shifted(header: Header, body: Block, separator: str) -> Header:
    """Allow for R's row names, which have no name above them, and for a `#` before the names."""
    names, year = header.row.cells, header.year_column
    if year is None or not separator or not len(body):
        return header
    top = (body.row(position) for position in range(min(len(body), SAMPLE)))
    data = [row for row in top if not row.cells[0].startswith("#") and _has_number(row)]
    if data and separator == " " and not names[0] and len(data[0].cells) == len(names) - 1:
        return replace(header, row=Row(header.row.number, names[1:]), year_column=year - 1)
    longer = data and all(len(row.cells) == len(names) + 1 for row in data)
    if longer and is_count([row.at(0) for row in data]):
        return replace(header, row=Row(header.row.number, ["", *names]), year_column=year + 1)
    return header


def is_count(cells: list[str]) -> bool:
    """Whether the cells only number the rows."""
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _sums_up(text: str) -> bool:
    return is_total(text) or bool(re.match(r"(mean|average|moyenne|promedio)\b", text, re.I))


@dataclass
class _Sorter:
    """Sorts rows into data and the rest. Only those that a quick test doubts are read one by one.

    A row that is wrong counts as data, with a fault.
    """

    grid: Grid
    header: Header
    body: Block
    choices: Choices
    faults: dict[int, Fault] = field(default_factory=dict)
    remarks: list[Row] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)

    def by_rows(self, year_column: int) -> Mask:
        """The data of a table that has a row for each year."""
        years = self.body.column(year_column)
        data = years.where(year_of)
        calendar = years.where(lambda text: (year_of(text) or 0) >= 1000)
        for column, name in enumerate(self.header.row.cells):
            if column != year_column and timed_by(name) is not None and not data.all():
                own = self.body.column(column).where(lambda text: (year_of(text) or 0) > 1700)
                data |= own & years.where(is_missing)
        if 2 * calendar.sum() > data.sum():  # Then 1 and 2 number footnotes, and are no years.
            data &= calendar | years.where(is_missing)
        last = np.flatnonzero(data).max(initial=-1)
        for position in np.flatnonzero(~data | self._commented()):
            row = self.body.row(position)
            if self._is_passed_over(row, data=bool(data[position])):
                data[position] = False
            elif not data[position]:
                data[position] = self._is_at_fault(row, year_column, below=0 <= last < position)
        self._check_no_sections(data)
        return data

    def _check_no_sections(self, data: Mask) -> None:
        """Rows under "Cod" and rows under "Ling" are not to be added up."""
        if not self.choices.sum or not data.any() or self.header.roles & {Role.STOCK, Role.SPECIES}:
            return
        first, last = self.body.numbers[data][[0, -1]]
        for row in self.remarks:
            if first < row.number < last and len(row.filled) == 1:
                raise self.grid.error(
                    f"row {row.number}",
                    f"{quoted(row.filled[0])} may head the rows of another stock; give each row's "
                    "stock in a column, or if all are of one, put # at the start of this row",
                )

    def by_years(self) -> Mask:
        """The data of a table that has a column for each year."""
        names = self.header.row.cells
        years = [column for column, name in enumerate(names) if period_label(name)]
        data = np.zeros(len(self.body), dtype=bool)
        for column in years:
            rest = np.flatnonzero(~data)
            data[rest] = self.body.column(column).take(rest).where(is_value)
        first = next((c for c, name in enumerate(names) if c not in years), 0)
        labels = self.body.column(first)
        doubted = labels.where(lambda t: t == names[first] or _sums_up(t) or _FOOTNOTE.match(t))
        for position in np.flatnonzero(~data | doubted | self._commented()):
            row = self.body.row(position)
            data[position] = self._is_series(row, first, years)
            if self._is_passed_over(row, data=bool(data[position])):
                data[position] = False
            elif not data[position]:
                self.remarks.append(row)
        return data

    def _commented(self) -> Mask:
        return self.body.column(0).where(lambda t: t.startswith(("#", "//")) and not is_missing(t))

    def _is_passed_over(self, row: Row, *, data: bool) -> bool:
        """The header again, or a row that starts with `#`, unless a stock's name starts so."""
        first = row.cells[0]
        if row.filled in (other.filled for other in (self.header.row, *self.header.tiers)):
            return True
        if not first.startswith(("#", "//")) or is_missing(first):
            return False
        rest = first.lstrip("#/ ")
        named = rest in self.body.column(0).distinct or is_number(rest)
        if comment := (self.header.year_column == 0 or named or not data):
            self.comments += [row] if any(map(is_number, row.cells[1:])) else []
        return comment

    def _is_at_fault(self, row: Row, year_column: int, *, below: bool) -> bool:
        """Whether a row without a year is a slip, and not plainly a total or a remark."""
        text = row.at(year_column)
        numbers = [cell for cell in row.cells[1:] if is_number(cell)]
        again = len(row.filled) > 1 and heading(text).role is Role.YEAR and not below
        worded = _WORD.search(row.filled[0]) and not year_of(row.filled[0][:4])
        prose = worded or re.search(r" [^\W\d_]{2,} ", row.filled[0])
        footnote = below and (
            _FOOTNOTE.match(row.filled[0]) or (not numbers and _WORD.search("".join(row.filled)))
        )
        labelled = _WORD.search(text) and not re.search(r"\d", text) and not is_missing(text)
        if not again and (
            any(map(_sums_up, row.filled))
            or text.casefold().endswith(" total")
            or all(map(is_missing, row.cells))
            or (prose and len(row.filled) == 1)
            or (footnote and not year_of(row.filled[0][:4] if len(text) in (4, 5) else ""))
            or labelled
            or (below and not text and self._totals_a_column(row))
        ):
            self.remarks.append(row)
            return False
        cause = f"{quoted(text)} is not a year" if text else "the year is missing"
        if re.fullmatch(r"[1-5]\d{4}(\.\d+)?", text):
            cause += (
                ", though it may be a spreadsheet's date in a cell that is not formatted as one"
            )
        error = self.grid.error(
            f"row {row.number}, column {quoted(self.header.row.cells[year_column])}",
            f"{cause}; keep one table in a file"
            if again
            else f"{cause}; write a year with four digits (1990, 1990/91 or 1990-07-01), "
            "or put # at the start of the row to leave it out",
        )
        self.faults[row.number] = Fault(row, error)
        if again or len(self.faults) > _MOST_FAULTS:
            raise error
        return True

    def _totals_a_column(self, row: Row) -> bool:
        """Whether a row with no label holds the sum of several rows above it."""
        for column, cell in enumerate(row.cells):
            if own := _rough(cell):
                above = self.body.column(column).map(_rough, float)[self.body.numbers < row.number]
                if np.count_nonzero(above) > 1 and math.isclose(above.sum(), own, rel_tol=1e-3):
                    return True
        return False

    def _is_summed(self, total: Row, first: int, years: list[int]) -> bool:
        """Whether a total may stand in for its parts, in years that lack them."""
        names = self.header.row.cells
        parted = heading(names[first]).role not in (Role.STOCK, Role.SPECIES, Role.NAME)
        labelled = all(total.at(column) for column in range(years[0]))
        return self.choices.sum and parted and labelled and is_total(total.at(first))

    def _is_series(self, row: Row, first: int, years: list[int]) -> bool:
        label, values = row.at(first), [row.at(column) for column in years]
        headed = [year_label(value) for value in values if value]
        again = label == self.header.row.at(first) and len(headed) > 1 and all(headed)
        if again and row.filled != self.header.row.filled and len(set(headed)) == len(headed):
            cause = "starts a table of other years; put those columns beside the first table's"
            raise self.grid.error(f"row {row.number}", cause)
        asked = [self.choices.stock, *(c.value for c in self.choices.conditions if c.wanted)]
        if _FOOTNOTE.match(label) and 2 * sum(map(is_value, values)) < len(years):
            return False
        kept = label in asked or re.search("catch|landings", words(label))
        if _sums_up(label) and not kept and not self._is_summed(row, first, years):
            return False
        if any(map(is_value, values)):
            return True
        legend = re.fullmatch(r"\W+|[a-z]{1,3}", label)
        full = len(row.cells) >= len(self.header.row.cells)
        return len(row.filled) > 1 and full and not legend and not any(map(_is_text, values))


def _is_text(cell: str) -> bool:
    return bool(flags.split(cell)[0])


def _rough(cell: str) -> float:
    return next(iter(readings(cell).values()), 0.0)


def _ragged(grid: Grid, header: Header, body: Block, data: Mask) -> dict[int, Fault]:
    """The rows of a text in which it is not sure that each cell is under its name."""
    if not grid.separator:
        return {}
    width = len(header.row.cells)
    wrong = np.zeros(len(body), dtype=bool)
    for column in body.columns[width:]:
        wrong |= column.where(bool)
    remedy = (
        "name every column, and put quotes around a number or a name that holds "
        f"the separator {grid.separator!r}"
    )
    if grid.separator == ",":
        usual = np.bincount(body.lengths[data]).argmax()
        wrong |= body.lengths > max(width, int(usual))
    if grid.separator == " ":
        wrong |= (body.lengths < width) & body.column(0).where(lambda text: text[:1].isdigit())
        remedy = "write NA for a missing value, and put quotes around a name with a space"
    faults = {}
    for row in map(body.row, np.flatnonzero(wrong & data)[: _MOST_FAULTS + 1]):
        cause = f"has {len(row.cells)} cells, but the header has {width}; {remedy}"
        faults[row.number] = Fault(row, grid.error(f"row {row.number}", cause))
    if len(faults) > _MOST_FAULTS:
        raise next(iter(faults.values())).error
    return faults


def _left_out(rows: list[Row], header: Header, reason: str) -> list[str]:
    """Rows that hold numbers come first, with those numbers."""
    shown = sorted(((row, _amounts(row, header)) for row in rows), key=lambda pair: not pair[1])
    places = (f"{row.number} ({quoted(row.filled[0], 30)}{amounts})" for row, amounts in shown)
    most = min(12, max(3, sum(bool(amounts) for _, amounts in shown)))
    return [f"Left out {reason}: row{'s' * (len(rows) > 1)} {some(places, most)}."] if rows else []


def _amounts(row: Row, header: Header) -> str:
    if header.year_column is None:
        years = (c for c, name in enumerate(header.row.cells) if period_label(name))
        total = math.fsum(_rough(flags.split(row.at(column))[0]) for column in years)
        return f", {amount(total)} in all" if total else ""
    numbers = [cell for cell in row.filled if is_number(cell)]
    return f", with {some(numbers, 4)}" if numbers else ""
