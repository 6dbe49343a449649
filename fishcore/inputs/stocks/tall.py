"""The usual layout: a row for each year, and a column for each quantity."""

from dataclasses import dataclass

from fishcore.inputs.stocks.column import Cell, Column
from fishcore.inputs.stocks.grid import Row, quoted
from fishcore.inputs.stocks.headers import unit_in
from fishcore.inputs.stocks.numbers import is_missing
from fishcore.inputs.stocks.table import Table, is_count
from fishcore.inputs.stocks.years import is_plain, year_of


@dataclass(frozen=True)
class Tall:
    table: Table
    year_column: int

    @property
    def labels(self) -> list[int]:
        return []

    def slot(self, row: Row) -> object:
        return year_of(row.at(self.year_column))

    def columns(self, rows: list[Row], notes: list[str]) -> list[Column]:
        years = [year_of(row.at(self.year_column)) or 0 for row in rows]
        written = (row.at(self.year_column) for row in rows)
        if odd := next((text for text in written if not is_plain(text)), None):
            notes.append(f"Times such as {quoted(odd)} were read as years ({year_of(odd)}).")
        # Nearest the years first, so that a table written from right to left reads the same.
        order = sorted(range(len(self.table.names)), key=lambda c: abs(c - self.year_column))
        return [self._column(c, rows, years) for c in order[1:] if not self._numbers_rows(c)]

    def _column(self, column: int, rows: list[Row], years: list[int]) -> Column:
        name, unit = self.table.names[column], self.table.units.at(column).strip("()[]")
        cells = [Cell(y, r.at(column), r.number, name) for y, r in zip(years, rows, strict=True)]
        return Column(name, self.table, cells, unit_in(name) or ("" if is_missing(unit) else unit))

    def _numbers_rows(self, column: int) -> bool:
        """Whether this is the count of rows that pandas saves under the name `index`."""
        named = column == 0 and self.table.names[0] in ("", "index")
        return named and is_count([row.at(0) for row in self.table.rows])
