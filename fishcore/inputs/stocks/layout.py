"""The three ways in which a table can be laid out, behind one interface."""

from typing import Protocol

from fishcore.inputs.stocks.column import Column
from fishcore.inputs.stocks.grid import Row
from fishcore.inputs.stocks.spict import Spict, is_spict
from fishcore.inputs.stocks.table import Table
from fishcore.inputs.stocks.tall import Tall
from fishcore.inputs.stocks.wide import Wide


class Layout(Protocol):
    @property
    def table(self) -> Table: ...

    @property
    def labels(self) -> list[int]:
        """The columns that can only be there to label rows, whatever their names."""

    def slot(self, row: Row) -> object:
        """What no two rows of one stock may share, such as their year."""

    def columns(self, rows: list[Row], notes: list[str]) -> list[Column]:
        """The quantities in the rows of one stock."""


def layout_of(table: Table) -> Layout:
    if table.header.year_column is None:
        return Wide(table)
    return Spict(table) if is_spict(table) else Tall(table, table.header.year_column)
