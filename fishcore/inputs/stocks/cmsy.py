"""CMSY's ID file: a row for each stock, with the years to use and the priors."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fishcore.errors import InputError
from fishcore.formatting import offered, printable, quoted
from fishcore.inputs.priors import Priors
from fishcore.inputs.stocks import cells
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.decode import Row
from fishcore.inputs.stocks.opening import grids
from fishcore.inputs.stocks.table import Header, Table, columns_named
from fishcore.inputs.stocks.texts import Block
from fishcore.inputs.toml import checked

_RANGES = {"growth_rate": "r", "initial_depletion": "stb", "final_depletion": "endb"}


def open_ids(path: Path, choices: Choices) -> Table:
    for grid in grids(path, choices.model_copy(update={"sheet": None}), _header):
        if header := _header(grid.rows):
            rows = [row for row in grid.rows if row.number > header.row.number]
            return Table(grid, header, Block.of(rows))
    raise InputError.at(path, "", 'is not a CMSY ID file: no row names "Stock" and "Resilience"')


def _header(rows: list[Row]) -> Header | None:
    for row in rows[:20]:
        if all(columns_named(row.cells, name) for name in ("stock", "resilience")):
            return Header(row)
    return None


def stocks_in(table: Table) -> set[str]:
    return set(map(printable, table.texts(table.column("stock")).distinct))


@dataclass(frozen=True)
class Entry:
    """One stock's row."""

    table: Table
    row: Row

    @classmethod
    def of(cls, table: Table, stock: str) -> "Entry":
        stocks = table.texts(table.column("stock")).rewritten(printable)
        rows = [table.body.row(row) for row in stocks.where(stock.__eq__).nonzero()[0]]
        if not rows:
            names = offered(stock, stocks.distinct)
            raise table.grid.error("", f"has no row for the stock {quoted(stock)}; {names}")
        if len(rows) > 1:
            cause = f"{quoted(stock)} is repeated (first in row {rows[0].number}); keep one row"
            raise table.grid.error(f"row {rows[1].number}", cause)
        return cls(table, rows[0])

    @property
    def uses_index(self) -> bool:
        return self._text("btype").casefold() != "none"

    def narrowed(self, choices: Choices, notes: list[str]) -> Choices:
        """`choices` with this stock's years, where the user gave none."""
        first = choices.first_year or int(self._number("StartYear") or 0) or None
        last = choices.last_year or int(self._number("EndYear") or 0) or None
        notes.append(f"The years to use and the priors come from {self.table.grid.path.name}.")
        if self._number("int.yr"):
            notes.append("Its prior for the biomass in an intermediate year is not used.")
        return choices.model_copy(update={"first_year": first, "last_year": last})

    @property
    def priors(self) -> Priors:
        given: dict[str, Any] = {}
        if not cells.is_missing(resilience := self._text("resilience")):
            given["resilience"] = resilience
        for key, prefix in _RANGES.items():
            lower, upper = self._number(f"{prefix}.low"), self._number(f"{prefix}.hi")
            if lower is not None or upper is not None:
                given[key] = {"lower": lower, "upper": upper}
        return checked(Path(f"{self.table.grid.path}: row {self.row.number}"), given, Priors)

    def _text(self, name: str) -> str:
        return "".join(self.row.at(column) for column in columns_named(self.table.names, name)[:1])

    def _number(self, name: str) -> float | None:
        text = self._text(name)
        if cells.is_missing(text):
            return None
        found = [number for number in cells.readings(text).values() if abs(number) < 1e4]
        if not found:
            place = f"row {self.row.number}, column {quoted(name)}"
            raise self.table.grid.error(
                place, f"{quoted(text)} is no year, rate or share; check it"
            )
        return min(found)  # In this file 1,234 can only be a rate.
