"""A table of years: its header, and its rows of data, column by column."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishcore.errors import InputError
from fishcore.formatting import offered, quoted
from fishcore.inputs.stocks.cells import marks_shown
from fishcore.inputs.stocks.choices import DecimalMark
from fishcore.inputs.stocks.decode import Grid, Row
from fishcore.inputs.stocks.headers import Role, heading, words
from fishcore.inputs.stocks.texts import Block, Positions, Texts
from fishcore.inputs.stocks.units import are_units_of_catch

SAMPLE = 2000
"""How many of a column's distinct texts are enough to tell what kind of column it is."""


@dataclass(frozen=True)
class Header:
    """The row of names. Without a year column, the names themselves are years."""

    row: Row
    year_column: int | None = None
    units: Row = field(default_factory=lambda: Row(0, []))
    """The row of units below the names, or an empty row."""
    tiers: tuple[Row, ...] = ()
    """The rows of a stacked header, from the top, with merged cells repeated."""

    @property
    def roles(self) -> set[Role]:
        return {heading(name).role for name in self.row.cells} - {Role.OTHER, Role.UNKNOWN}

    @property
    def last(self) -> int:
        """The number of the row that the data come after."""
        return max(row.number for row in (self.row, self.units, *self.tiers))


class Fault(NamedTuple):
    """What is wrong with a row. It is an error only for the stock that needs the row."""

    row: Row
    error: InputError


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    header: Header
    body: Block
    faults: Mapping[int, Fault] = field(default_factory=dict)
    """By the row's number."""
    notes: tuple[str, ...] = ()
    key: int | None = None
    """A column whose codes name each series, as in Eurostat's files. Other columns hold each."""

    @property
    def names(self) -> list[str]:
        return self.header.row.cells

    @cached_property
    def rows(self) -> Positions:
        return np.arange(len(self.body))

    @cached_property
    def decimal_marks(self) -> set[DecimalMark]:
        """The decimal marks that the table's numbers prove to be in use."""
        return marks_shown(
            text
            for name, column in zip(self.names, self.body.columns, strict=False)
            if heading(name).role is not Role.AREA
            for text in column.distinct[:SAMPLE]
        )

    @cached_property
    def unit_columns(self) -> list[int]:
        """Those that give each row's unit of catch: by name, or else by holding several units."""
        named = [column for column in sorted(self.having(Role.UNIT)) if self.texts(column).filled]
        return named or [
            column
            for column, name in enumerate(self.names)
            if are_units_of_catch(name, self.texts(column).distinct[:SAMPLE])
        ]

    def texts(self, column: int, rows: Positions | None = None) -> Texts:
        every = self.body.column(column)
        return every if rows is None else every.take(rows)

    def having(self, *roles: Role) -> list[int]:
        """The columns whose names have one of `roles`, the surest first."""
        found = [column for column, name in enumerate(self.names) if heading(name).role in roles]
        return sorted(found, key=lambda column: heading(self.names[column]).rank)

    def column(self, name: str) -> int:
        """The column that a user asked for by `name`."""
        found = columns_named(self.names, name)
        if len(found) > 1:
            raise self.header_error(f"{len(found)} columns are named {quoted(name)}; rename them")
        if not found:
            raise self.header_error(f"has no column {quoted(name)}; {offered(name, self.names)}")
        return found[0]

    def header_error(self, cause: str) -> InputError:
        return self.grid.error(f"row {self.header.row.number}", cause)

    def row_error(self, position: int | np.intp, cause: str, column: str = "") -> InputError:
        place = f"row {self.body.numbers[position]}"
        return self.grid.error(f"{place}, column {quoted(column)}" if column else place, cause)


def columns_named(names: list[str], wanted: str) -> list[int]:
    """The columns called `wanted`: exactly, or else apart from case and punctuation."""
    exact = [column for column, name in enumerate(names) if name == wanted]
    return exact or [c for c, name in enumerate(names) if name and words(name) == words(wanted)]
