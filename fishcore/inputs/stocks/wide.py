"""Years as columns, as FAO's FishStatJ and the World Bank write them."""

import re
from dataclasses import dataclass
from functools import cached_property

from fishcore.inputs.stocks.column import Cell, Column, spans
from fishcore.inputs.stocks.grid import Row, quoted, some
from fishcore.inputs.stocks.headers import Role, heading, unit_in
from fishcore.inputs.stocks.numbers import readings
from fishcore.inputs.stocks.table import Table
from fishcore.inputs.stocks.years import year_label

_FLAG_HEADING = re.compile(r"s|symbol|flag|status|(\[\d{4}\] ?)(s|flag)", re.I)
_UNKNOWN_FLAGS = frozenset({".", "..", "...", "…", "L", "M", "O", "Q"})
_FLAGGED = re.compile(r"(?P<number>.*\d) (?P<flag>[A-Z0]|\.+|-)")


@dataclass(frozen=True)
class Wide:
    table: Table

    @cached_property
    def _years(self) -> dict[int, int]:
        return {c: year for c, name in enumerate(self.table.names) if (year := year_label(name))}

    @cached_property
    def _texts(self) -> list[int]:
        """The columns on either side of the years."""
        first, last = min(self._years), max(self._years)
        return [
            column
            for column, name in enumerate(self.table.names)
            if not first <= column <= last and not _FLAG_HEADING.fullmatch(name)
        ]

    @cached_property
    def _quantity(self) -> int | None:
        """The column that says which rows are catches and which are indices, if one does."""
        for column in self._texts:
            if column not in self.table.having(Role.STOCK, Role.UNIT, Role.CODE):
                roles = {heading(row.at(column)).role for row in self.table.rows}
                if roles & {Role.CATCH, Role.INDEX}:
                    return column
        return None

    @property
    def labels(self) -> list[int]:
        taken = {self._quantity, *self.table.having(Role.UNIT, Role.RESILIENCE)}
        return [column for column in self._texts if column not in taken]

    def slot(self, row: Row) -> str:
        return "catch" if self._quantity is None else row.at(self._quantity)

    def columns(self, rows: list[Row], notes: list[str]) -> list[Column]:
        cells: dict[str, list[Cell]] = {}
        for row in rows:
            cells.setdefault(self.slot(row), []).extend(self._cells(row, notes))
        unit = self._indicator_unit(rows[0], notes)
        others = (name for c, name in enumerate(self.table.names) if c not in self._years)
        if odd := [n for n in others if re.search(r"\d{4}", n) and not _FLAG_HEADING.fullmatch(n)]:
            notes.append(f"Not used, as not single years: {some(map(quoted, odd))}.")
        return [Column(name, self.table, own, unit_in(name) or unit) for name, own in cells.items()]

    def _indicator_unit(self, row: Row, notes: list[str]) -> str:
        described = (row.at(column) for column in self._texts if column != self._quantity)
        indicator = next((text for text in described if "(" in text and unit_in(text)), "")
        if indicator:
            notes.append(f"The values are {quoted(indicator)}; they were read as catch.")
        return unit_in(indicator)

    def _cells(self, row: Row, notes: list[str]) -> list[Cell]:
        cells, unknown = [], []
        for column, year in self._years.items():
            text, flag = self._flagged(row, column)
            if flag in _UNKNOWN_FLAGS and 0 in readings(text).values():
                text = ""
                unknown.append(year)
            cells.append(Cell(year, text, row.number, self.table.names[column]))
        if unknown:
            years = spans(sorted(unknown))
            notes.append(f"The zeros in {years} are flagged as not available, so they are missing.")
        return cells

    def _flagged(self, row: Row, column: int) -> tuple[str, str]:
        """A value and FAO's flag for it, which is in the next column or after the value."""
        text = row.at(column)
        if _FLAG_HEADING.fullmatch(self.table.header.row.at(column + 1)):
            return text, row.at(column + 1)
        if found := _FLAGGED.fullmatch(text):
            return found["number"], found["flag"]
        return text, ""
