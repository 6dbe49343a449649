"""The usual layout: a row for each year, and a column for each quantity."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishcore.formatting import quoted
from fishcore.inputs.stocks.body import is_count
from fishcore.inputs.stocks.cells import is_missing, year_of
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Column, Label, has_numbers
from fishcore.inputs.stocks.headers import (
    Role,
    heading,
    is_discard,
    is_generic,
    naming_rank,
    subject,
    timed_by,
    words,
)
from fishcore.inputs.stocks.labels import holds_flags, label_of, quantity_label
from fishcore.inputs.stocks.table import SAMPLE, Table, columns_named
from fishcore.inputs.stocks.texts import Positions, Texts, repeats
from fishcore.inputs.stocks.units import unit_in

_SPICT_NAMES = {"c": Role.CATCH, "i": Role.INDEX, "e": Role.EFFORT}


@dataclass(frozen=True)
class Tall:
    table: Table
    year_column: int
    choices: Choices

    def _role(self, column: int) -> Role:
        return heading(self.table.names[column]).role

    @cached_property
    def _named(self) -> set[int]:
        """The columns that the user says hold numbers."""
        names = self.table.names
        return {c for name in self.choices.value_columns for c in columns_named(names, name)}

    @cached_property
    def _free(self) -> list[int]:
        """Nearest the years first, so that a table written from right to left reads the same."""
        order = sorted(range(len(self.table.names)), key=lambda c: abs(c - self.year_column))
        return [column for column in order[1:] if not self._numbers_rows(column)]

    def _numbers_rows(self, column: int) -> bool:
        """Whether this is the count of rows that R saves with no name, and pandas as `index`."""
        texts = self.table.texts(column)
        named = column == 0 and self.table.names[0] in ("", "index")
        return named and len(texts.distinct) == len(texts) and is_count(texts.distinct)

    @cached_property
    def _years(self) -> Positions:
        return self.table.texts(self.year_column).map(lambda text: year_of(text) or 0, np.intp)

    @cached_property
    def _flags(self) -> list[int]:
        return sorted(c for c in self._free if c not in self._named and holds_flags(self.table, c))

    @cached_property
    def _clocks(self) -> list[int]:
        """The columns that hold times, the table's own among them."""
        names = self.table.names
        timed = (c for c in self._free if timed_by(names[c]) is not None or self._counts_years(c))
        others = (c for c in timed if c not in self._named and _holds_years(self.table.texts(c)))
        return sorted([self.year_column, *others])

    def _counts_years(self, column: int) -> bool:
        """Whether a column with no name goes up year by year."""
        texts = [] if self.table.names[column] else self.table.texts(column).filled[:SAMPLE]
        return len(texts) > 2 and set(np.diff([year_of(text) or 0 for text in texts])) == {1}

    @cached_property
    def _all_labels(self) -> list[Label]:
        naming = (c for c, name in enumerate(self.table.names) if naming_rank(name) is not None)
        repeated = repeats(self._years, *(self.table.texts(column).codes for column in naming))
        taken = {*self._named, *self._flags, *self._clocks}
        free = (column for column in sorted(self._free) if column not in taken)
        found = [label for c in free if (label := label_of(self.table, c, repeated=repeated))]
        dates = (c for c in self._clocks if self._role(c) is Role.YEAR and c != self.year_column)
        parts = (c for c in dates if c not in self._clock_of.values())
        return found + [Label(c, self.table.names[c], Role.PERIOD) for c in parts]

    @cached_property
    def _values(self) -> list[int]:
        labels = (label for label in self._all_labels if label.role is not Role.UNKNOWN)
        taken = {*self._flags, *self._clocks, *(label.column for label in labels)}
        return [column for column in self._free if column not in taken]

    @cached_property
    def _pivot(self) -> tuple[Label, int] | None:
        """The label that says what a column such as `value` holds in each row, and that column."""
        names = self.table.names
        numeric = [c for c in self._values if has_numbers(self.table.texts(c).distinct[:SAMPLE])]
        catches = [c for c in numeric if self._role(c) is Role.CATCH]
        held = catches or [c for c in numeric if self._role(c) is Role.UNKNOWN]
        label = quantity_label(self.table, self._all_labels, self.choices)
        if not label or len(held) != 1 or held[0] in self._named:
            return None
        kinds = self.table.texts(label.column).filled[:SAMPLE]
        roles = {heading(kind).role for kind in kinds if not is_discard(kind)}
        if is_generic(names[held[0]]):  # With --sum, landings and discards are parts of one catch.
            return None if self.choices.sum and roles == {Role.CATCH} else (label, held[0])
        weights = heading(names[held[0]]).rank >= heading("tonnes").rank
        mixed = roles - {Role.CATCH, Role.UNKNOWN} and repeats(self._years)
        return (label, held[0]) if weights and mixed else None

    @cached_property
    def labels(self) -> tuple[Label, ...]:
        return tuple(it for it in self._all_labels if not self._pivot or it != self._pivot[0])

    def slots(self, rows: Positions) -> Positions:
        if not self._pivot:
            return self._years[rows]
        return self._years[rows] + 3000 * self.table.texts(self._pivot[0].column).codes[rows]

    def columns(self, rows: Positions, notes: list[str]) -> list[Column]:
        times = self.table.texts(self.year_column, rows)
        for clock in set(self._clocks).difference([self.year_column, *self._clock_of.values()]):
            own = self.table.texts(clock, rows).map(lambda text: year_of(text) or 0, np.intp)
            if ((own > 0) & (own != self._years[rows])).any():
                name, used = (quoted(self.table.names[c]) for c in (clock, self.year_column))
                notes.append(f"The years are those of {used}, and not those of {name}.")
        columns = {c: self._column(c, rows, times, notes) for c in self._values}
        if not self._pivot:
            return list(columns.values())
        label, generic = self._pivot
        errors = [c for c in columns if self._role(c) is Role.ERROR]
        quantities = self.table.texts(label.column, rows)
        parts = []
        for code, name in enumerate(quantities.distinct):
            own = quantities.codes == code
            unit = unit_in(name) or columns[generic].unit
            part = replace(columns[generic].only(own), unit=unit, named_in_rows=True)
            parts.append(replace(part, name=name or "value"))
            for error in (columns[c] for c in errors):
                parts.append(replace(error.only(own), name=f"{error.name} {name}"))
        return parts + [column for c, column in columns.items() if c not in (generic, *errors)]

    def _column(self, column: int, rows: Positions, times: Texts, notes: list[str]) -> Column:
        table, name = self.table, self.table.names[column]
        below = table.header.units.at(column).strip("()[]")
        flags = tuple(table.texts(flag, rows) for flag in self._flags_of[column])
        unit = unit_in(name) or ("" if is_missing(below) else below)
        found = Column(
            name, table, rows, times, table.texts(column, rows), flags, self.labels, unit
        )
        clock = self._clock_of.get(column, self.year_column)
        if clock == self.year_column:
            return found
        own = replace(found, times=table.texts(clock, rows), timed_by=table.names[clock] or "time")
        if ((own.years != found.years) & (own.years > 0)).any():
            notes.append(f"{quoted(name)} takes its years from {quoted(own.timed_by)}.")
            return own
        either = (
            own.times.at(cell) if own.years[cell] else times.at(cell) for cell in range(len(rows))
        )
        return own if own.years.all() else replace(own, times=Texts.of(either))

    @cached_property
    def _flags_of(self) -> dict[int, list[int]]:
        """A flag goes with the column that it names, or else that it follows, or else with all."""
        names = self.table.names
        numeric = [c for c in self._values if has_numbers(self.table.texts(c).distinct[:SAMPLE])]
        after = {f: max((c for c in numeric if c < f), default=None) for f in self._flags}
        owned: dict[int, list[int]] = {column: [] for column in self._values}
        for flag in self._flags:
            said = f" {words(names[flag])} "
            named = [c for c in numeric if names[c] and f" {words(names[c])} " in said]
            longest = sorted(named, key=lambda column: len(names[column]))[-1:]
            nearest = after[flag]
            beside = [nearest] if nearest is not None and len(set(after.values())) > 1 else []
            for column in longest or beside or self._values:
                owned[column].append(flag)
        return owned

    @cached_property
    def _clock_of(self) -> dict[int, int]:
        """The time column of each column of numbers, where the table has several."""
        if len(self._clocks) == 1:
            return {}
        table = self.table
        numeric = [
            column
            for column in sorted(self._free)
            if column not in (*self._clocks, *self._flags)
            and has_numbers(table.texts(column).distinct[:SAMPLE])
        ]
        claims = {clock: self._named_by(clock, numeric) for clock in self._clocks}
        by_name = {column: clock for clock, columns in claims.items() for column in columns}
        mirrored = numeric and numeric[0] < self._clocks[0] and numeric[-1] < self._clocks[-1]
        line = sorted([*self._clocks, *numeric], reverse=bool(mirrored))
        found: dict[int, int] = {}
        run: list[int] = []
        for before, column in zip([None, *line], line, strict=False):
            if column in self._clocks:
                run = [*run, column] if before in self._clocks else [column]
            elif fitting := [clock for clock in run if self._may_time(clock, column)]:
                main = self.year_column in fitting and not self._is_of(fitting[-1], column)
                found[column] = self.year_column if main else fitting[-1]
        idle = [c for c in self._clocks if c not in (*found.values(), *by_name.values())]
        trailing = {c: clock for clock in idle for c in numeric if self._is_of(clock, c)}
        return found | trailing | by_name

    def _about(self, clock: int) -> str:
        return timed_by(self.table.names[clock]) or ""

    def _named_by(self, clock: int, numeric: list[int]) -> list[int]:
        """The columns that a heading such as `year.index1` or `timeI2` names."""
        about, names = self._about(clock), self.table.names
        if not about or about.isdecimal():
            return []
        spelt = about.replace(" ", "")
        exact = [c for c in numeric if words(names[c]).replace(" ", "") in (spelt, f"obs{spelt}")]
        shared = subject(about)
        errors = [c for c in numeric if self._role(c) is Role.ERROR and subject(names[c]) == shared]
        return (
            exact + errors
            if exact
            else [c for c in numeric if shared and subject(names[c]) == shared]
        )

    def _is_of(self, clock: int, column: int) -> bool:
        """Whether a heading such as `survey year` gives the time of that kind of column."""
        about = self._about(clock)
        kind = _SPICT_NAMES.get(about.rstrip("0123456789 "), heading(about).role)
        kind = Role.INDEX if kind is Role.SURVEY else kind
        own = Role.INDEX if self._role(column) is Role.ERROR else self._role(column)
        return kind is own and kind in _SPICT_NAMES.values()

    def _may_time(self, clock: int, column: int) -> bool:
        """Whether a time column may go with one that follows it. The date of a sale does not."""
        about, names = self._about(clock), self.table.names
        if clock == self.year_column or self._is_of(clock, column):
            return True
        if about and not about.isdecimal():
            surveyed = self._role(column) in (Role.INDEX, Role.ERROR, Role.UNKNOWN)
            return surveyed and heading(about).role in (Role.INDEX, Role.SURVEY)
        alike = words(names[clock]).rstrip("0123456789 ") == words(names[self.year_column])
        return alike or self._role(column) is not Role.CATCH or bool(self._about(self.year_column))


def _holds_years(texts: Texts) -> bool:
    years = [year_of(text) or 0 for text in texts.distinct[:SAMPLE] if not is_missing(text)]
    return 2 * sum(1700 < year < 2200 for year in years) > len(years)
