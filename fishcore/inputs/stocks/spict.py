"""SPiCT's layout: a row for each observation, whose fleet number says what was observed."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from fishcore.inputs.stocks import numbers
from fishcore.inputs.stocks.column import Cell, Column, spans
from fishcore.inputs.stocks.grid import Row, StoredNumber, quoted
from fishcore.inputs.stocks.table import Table, columns_named

_NAMES = ("time_start", "time_end", "fleet", "obs")
_CATCH, _EFFORT = 1, 999
_SLACK = 0.01  # Of a year: months are written as rounded fractions.


class _Observation(NamedTuple):
    start: float
    end: float
    row: Row

    @property
    def year(self) -> int:
        return math.floor(self.start if self.end - self.start > 0.99 else self.middle)

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def is_spict(table: Table) -> bool:
    return all(columns_named(table.names, name) for name in _NAMES)


@dataclass(frozen=True)
class Spict:
    table: Table

    @property
    def labels(self) -> list[int]:
        return []

    def slot(self, row: Row) -> object:
        return row.number

    def columns(self, rows: list[Row], notes: list[str]) -> list[Column]:
        fleets: dict[float, list[_Observation]] = {}
        for row in rows:
            start, end, fleet = (self._number(row, name) for name in _NAMES[:3])
            fleets.setdefault(fleet, []).append(_Observation(start, end, row))
        columns = []
        for fleet, seen in sorted(fleets.items()):
            if fleet in (_CATCH, _EFFORT):
                columns.append(self._yearly("catch" if fleet == _CATCH else "effort", seen, notes))
            else:
                columns += self._index(f"fleet {fleet:g}", seen, notes)
        return columns

    def _number(self, row: Row, name: str) -> float:
        text = row.at(self.table.column(name))
        found = numbers.readings(text)
        if not found or not math.isfinite(number := next(iter(found.values()))):
            place = f"row {row.number}, column {quoted(name)}"
            raise self.table.grid.error(place, f"{quoted(text)} is not a number; correct it")
        return number

    def _cell(self, seen: _Observation, name: str) -> Cell:
        return Cell(seen.year, seen.row.at(self.table.column(name)), seen.row.number, name)

    def _yearly(self, name: str, seen: list[_Observation], notes: list[str]) -> Column:
        years: dict[int, list[_Observation]] = {}
        for one in sorted(seen):
            years.setdefault(one.year, []).append(one)
        if summed := [year for year, parts in years.items() if len(parts) > 1]:
            notes.append(f"The {name} of {spans(summed)} is the sum over parts of the year.")
        return Column(name, self.table, [self._total(name, parts) for parts in years.values()])

    def _total(self, name: str, parts: list[_Observation]) -> Cell:
        cells = [self._cell(part, "obs") for part in parts]
        ends = [*(part.start for part in parts[1:]), parts[0].start + 1]
        for part, end in zip(parts, ends, strict=True):
            if abs(part.end - end) > _SLACK:
                raise self.table.grid.error(
                    f"row {part.row.number}",
                    f"the {name} of {part.year} is repeated or does not cover one whole year; "
                    "give intervals that fill each year exactly once",
                )
        if len(parts) == 1:
            return cells[0]
        amounts = [self._number(part.row, "obs") for part in parts]
        total = min(amounts) if min(amounts) < 0 else sum(amounts)  # A sum must not hide a slip.
        return cells[amounts.index(min(amounts))]._replace(text=StoredNumber(total))

    def _index(self, fleet: str, seen: list[_Observation], notes: list[str]) -> list[Column]:
        cells = [self._cell(one, "obs") for one in seen]
        unused = [c for c in cells if any(n <= 0 for n in numbers.readings(c.text).values())]
        if unused:
            years = spans(sorted({cell.year for cell in unused}))
            notes.append(f"As in SPiCT, {fleet} is not used where it is not positive: {years}.")
        if any(one.middle % 1 for one in seen):
            notes.append(f"Each value of {fleet} counts for the start of the year that it is in.")
        index = Column(f"index {fleet}", self.table, [c for c in cells if c not in unused])
        return [index, *self._errors(fleet, seen, notes)]

    def _errors(self, fleet: str, seen: list[_Observation], notes: list[str]) -> list[Column]:
        """`stdevfac` is a relative weight, but people fill it with the errors themselves."""
        if not columns_named(self.table.names, "stdevfac"):
            return []
        cells = [self._cell(one, "stdevfac") for one in seen]
        factors = {min(numbers.readings(cell.text).values(), default=1) for cell in cells}
        if max(factors) < 1:
            return [Column(f"stdevfac of {fleet}", self.table, cells)]
        if len(factors) > 1:
            notes.append(f"The stdevfac of {fleet} holds weights, not errors, and was not used.")
        return []
