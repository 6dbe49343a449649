"""A file of indices or of their errors, and which of its rows and columns go with a stock."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fishcore.formatting import quoted, some
from fishcore.inputs.stocks.choices import Choices, Condition
from fishcore.inputs.stocks.column import Column, Label
from fishcore.inputs.stocks.headers import Role, stem
from fishcore.inputs.stocks.labels import IDENTITIES
from fishcore.inputs.stocks.layouts import Layout, layout_of
from fishcore.inputs.stocks.opening import open_table
from fishcore.inputs.stocks.select import conditions_for, folded, has_value, rows_where
from fishcore.inputs.stocks.table import columns_named
from fishcore.inputs.stocks.texts import Positions


@dataclass(frozen=True)
class Identity:
    """What the catch file calls a stock and the other stocks, as `folded` labels and codes."""

    own: set[str]
    others: set[str]
    """Those that the stock does not share."""
    unnamed: bool
    """Whether the file has one stock, and neither it nor the user gives it a name."""
    alone: bool
    """Whether it is the only stock that is being read."""


@dataclass(frozen=True, eq=False)
class Companion:
    layout: Layout
    rows: Positions
    choices: Choices
    unmet: list[Condition]
    """Conditions on the catch file whose column is here too, but without their value."""

    @classmethod
    def of(cls, path: Path, choices: Choices, holding: Role, met: list[Condition]) -> "Companion":
        """`met` are the conditions that apply to the catch file."""
        own = choices.model_copy(update={"sheet": None, "stock": None})
        table = open_table(path, own, holding)
        conditions = conditions_for(table, choices)
        unmet = [it for it in conditions if it in met and not has_value(table, it)]
        others = {(it.column, it.wanted) for it in conditions if it not in unmet}
        rows = rows_where(table, [it for it in conditions if it not in unmet])
        ignored = [it for it in unmet if it.wanted and (it.column, True) not in others]
        return cls(layout_of(table, own, holding), rows, choices, ignored)

    def columns(self, stock: Identity, notes: list[str]) -> list[Column]:
        table = self.layout.table
        file = table.grid.path.name
        notes += (f"{file}: {note}" for note in table.notes)
        for it in self.unmet:
            notes.append(
                f"{file} has no {quoted(it.value)} in {quoted(it.column)}; check that it fits."
            )
        matched = [it for it in self.layout.labels if self._is_shared(it, stock)]
        naming = [it for it in self.layout.labels if self._names_stocks(it)]
        rows = self.rows
        for label in matched:
            own = table.texts(label.column, rows).where(lambda text: folded(text) in stock.own)
            rows = rows[own]
        strangers = [it for it in naming if not matched or len(self._values(it, rows)) > 1]
        if strangers and (not stock.unnamed or len(self._values(strangers[0], rows)) > 1):
            if stock.alone:
                names = some(map(quoted, self._values(strangers[0], rows)))
                remedy = (
                    "give one's name with --stock"
                    if stock.unnamed
                    else "call the stock the same here as in the catch file, or in --stock"
                )
                raise table.grid.error("", f"has the stocks {names}; {remedy}")
            rows = np.zeros(0, dtype=np.intp)
        if not len(rows):
            notes.append(f"{file} has no rows for this stock.")
            return []
        columns = self.layout.columns(rows, notes)
        if not matched and not naming:
            return self._own_columns(columns, stock, notes)
        return columns

    def _values(self, label: Label, rows: Positions) -> list[str]:
        return self.layout.table.texts(label.column, rows).filled

    def _names_stocks(self, label: Label) -> bool:
        """Where countries are added up, each one's index is a survey of the same stock."""
        chosen = columns_named([label.name], self.choices.stock_column or "")
        surveys = label.role is Role.COUNTRY and self.choices.sum
        return bool(chosen) or (label.role in IDENTITIES and not surveys)

    def _is_shared(self, label: Label, stock: Identity) -> bool:
        """Whether the label has names out of the catch file."""
        values = set(map(folded, self._values(label, self.rows)))
        if self._names_stocks(label):
            return bool(values & (stock.own | stock.others))
        placed = label.role in (Role.AREA, Role.CODE, Role.UNKNOWN) and not self.choices.sum
        return placed and bool(stock.others) and bool(values & (stock.own | stock.others))

    def _own_columns(
        self, columns: list[Column], stock: Identity, notes: list[str]
    ) -> list[Column]:
        """A file with no column of stocks may have a column for each."""
        table = self.layout.table
        said = [
            {folded(column.name), stem(column.name), *stem(column.name).split()}
            for column in columns
        ]
        theirs = [bool(names & stock.others and not names & stock.own) for names in said]
        if stock.others and (any(theirs) or any(names & stock.own for names in said)):
            return [column for column, other in zip(columns, theirs, strict=True) if not other]
        if not stock.alone:
            raise table.header_error(
                'needs a "stock" column, as the catch file has several stocks; if it is of one of '
                "them, choose that one with --stock"
            )
        if stock.others:
            notes.append(f"{table.grid.path.name} names no stock, and is taken to be of this one.")
        return columns
