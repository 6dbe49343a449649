"""SPiCT's layout: a row for each observation, whose fleet number says what was observed."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishcore.formatting import quoted
from fishcore.inputs.stocks.cells import readings
from fishcore.inputs.stocks.column import Column, Label
from fishcore.inputs.stocks.decode import StoredNumber
from fishcore.inputs.stocks.headers import Role, heading
from fishcore.inputs.stocks.notes import spans
from fishcore.inputs.stocks.table import Table, columns_named
from fishcore.inputs.stocks.texts import Positions, Texts

_NAMES = ("time_start", "time_end", "fleet", "obs")
_CATCH, _EFFORT = 1, 999
_SLACK = 0.01  # Of a year: months are written as rounded fractions.


class _Observation(NamedTuple):
    start: float
    end: float
    row: int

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
    def labels(self) -> tuple[Label, ...]:
        naming = self.table.having(Role.STOCK, Role.SPECIES, Role.COUNTRY, Role.NAME)
        names = self.table.names
        return tuple(Label(column, names[column], heading(names[column]).role) for column in naming)

    def slots(self, rows: Positions) -> Positions:
        return np.arange(len(rows))

    def columns(self, rows: Positions, notes: list[str]) -> list[Column]:
        fleets: dict[float, list[_Observation]] = {}
        for row in rows.tolist():
            start, end, fleet = (self._number(row, name) for name in _NAMES[:3])
            fleets.setdefault(fleet, []).append(_Observation(start, end, row))
        columns = []
        for fleet, seen in sorted(fleets.items()):
            if fleet in (_CATCH, _EFFORT):
                columns.append(self._yearly("catch" if fleet == _CATCH else "effort", seen, notes))
            else:
                columns += self._index(f"fleet {fleet:g}", seen, notes)
        return columns

    def _text(self, row: int, name: str) -> str:
        return self.table.texts(self.table.column(name)).at(row)

    def _number(self, row: int, name: str) -> float:
        if fault := self.table.faults.get(int(self.table.body.numbers[row])):
            raise fault.error
        text = self._text(row, name)
        found = readings(text)
        if not found or not math.isfinite(number := next(iter(found.values()))):
            raise self.table.row_error(row, f"{quoted(text)} is not a number; correct it", name)
        return number

    def _column(self, name: str, seen: list[_Observation], texts: list[str]) -> Column:
        rows = np.array([one.row for one in seen], dtype=np.intp)
        times = Texts.of(StoredNumber(one.year) for one in seen)
        return Column(name, self.table, rows, times, Texts.of(texts))

    def _yearly(self, name: str, seen: list[_Observation], notes: list[str]) -> Column:
        years: dict[int, list[_Observation]] = {}
        for one in sorted(seen):
            years.setdefault(one.year, []).append(one)
        if summed := [year for year, parts in years.items() if len(parts) > 1]:
            notes.append(f"The {name} of {spans(summed)} is the sum over parts of the year.")
        totals = [self._total(name, parts) for parts in years.values()]
        return self._column(name, [parts[0] for parts in years.values()], totals)

    def _total(self, name: str, parts: list[_Observation]) -> str:
        ends = [*(part.start for part in parts[1:]), parts[0].start + 1]
        for part, end in zip(parts, ends, strict=True):
            if abs(part.end - end) > _SLACK:
                raise self.table.row_error(
                    part.row,
                    f"the {name} of {part.year} is repeated or does not cover one whole year; "
                    "give intervals that fill each year exactly once",
                )
        if len(parts) == 1:
            return self._text(parts[0].row, "obs")
        amounts = [self._number(part.row, "obs") for part in parts]
        return StoredNumber(min(amounts) if min(amounts) < 0 else sum(amounts))  # Hide no slip.

    def _timed(self, name: str, seen: list[_Observation], column: str) -> Column:
        """An interval counts for its middle, as in SPiCT, but stays in its year."""
        times = (
            one.middle if 1000 <= one.year == math.floor(one.middle) else one.year for one in seen
        )
        rows = np.array([one.row for one in seen], dtype=np.intp)
        texts = Texts.of(self._text(one.row, column) for one in seen)
        return Column(
            name, self.table, rows, Texts.of(map(StoredNumber, times)), texts, timed_by=_NAMES[0]
        )

    def _index(self, fleet: str, seen: list[_Observation], notes: list[str]) -> list[Column]:
        index = self._timed(f"index {fleet}", seen, "obs")
        unused = index.texts.where(lambda text: any(n <= 0 for n in readings(text).values()))
        if unused.any():
            years = spans(index.years[unused].tolist())
            notes.append(f"As in SPiCT, {fleet} is not used where it is not positive: {years}.")
        return [index.only(~unused), *self._errors(fleet, seen, notes)]

    def _errors(self, fleet: str, seen: list[_Observation], notes: list[str]) -> list[Column]:
        """`stdevfac` is a relative weight, but people fill it with the errors themselves."""
        if not columns_named(self.table.names, "stdevfac"):
            return []
        errors = self._timed(f"stdevfac of {fleet}", seen, "stdevfac")
        factors = {min(readings(text).values(), default=1) for text in errors.texts.distinct}
        if max(factors) < 1:
            return [errors]
        if len(factors) > 1:
            notes.append(f"The stdevfac of {fleet} holds weights, not errors, and was not used.")
        return []
