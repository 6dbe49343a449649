"""The three ways in which a table can be laid out, behind one interface; and years as columns."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from fishcore.formatting import quoted, some
from fishcore.inputs.stocks.cells import period_label
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Column, Label, has_numbers
from fishcore.inputs.stocks.flags import are_flags
from fishcore.inputs.stocks.headers import Role, heading, is_money, is_total
from fishcore.inputs.stocks.labels import IDENTITIES, holds_flags, label_of, quantity_label
from fishcore.inputs.stocks.notes import amount
from fishcore.inputs.stocks.spict import Spict, is_spict
from fishcore.inputs.stocks.table import Table
from fishcore.inputs.stocks.tall import Tall
from fishcore.inputs.stocks.texts import Positions, Texts
from fishcore.inputs.stocks.units import is_unit, same_unit, unit_in


class Layout(Protocol):
    @property
    def table(self) -> Table: ...

    @property
    def labels(self) -> tuple[Label, ...]:
        """The columns that say what each row is of."""

    def slots(self, rows: Positions) -> Positions:
        """A code for what no two rows of one series may share, such as their year."""

    def columns(self, rows: Positions, notes: list[str]) -> list[Column]:
        """The quantities in the rows of one stock."""


def layout_of(table: Table, choices: Choices, holding: Role = Role.CATCH) -> Layout:
    if table.header.year_column is None:
        default = {Role.INDEX: "index", Role.ERROR: "se"}.get(holding, "catch")
        return Wide(table, choices, default)
    return Spict(table) if is_spict(table) else Tall(table, table.header.year_column, choices)


@dataclass(frozen=True)
class Wide:
    """Years as columns, as FAO's FishStatJ, ICES, Eurostat and the World Bank write them."""

    table: Table
    choices: Choices
    default: str
    """What the values are, unless the table says."""

    @cached_property
    def _times(self) -> dict[int, str]:
        """The heading of each column of values. A year may span several, with names below it."""
        times: dict[int, str] = {}
        for column, name in enumerate(self.table.names):
            spanned = not name and column - 1 in times and self.table.header.units.at(column)
            if period_label(name) or (spanned and not holds_flags(self.table, column)):
                times[column] = name or times[column - 1]
        return times

    @cached_property
    def _flags(self) -> dict[int, int]:
        """The column of flags that follows a column of values."""
        names = self.table.names
        return {
            column - 1: column
            for column in (c + 1 for c in self._times if c + 1 < len(names))
            if column not in self._times
            and (not names[column] or heading(names[column]).role is Role.STATUS)
            and self.table.texts(column).filled
            and (names[column] or are_flags(self.table.texts(column).distinct))
        }

    @cached_property
    def _all_labels(self) -> list[Label]:
        """Before the years, even a column of numbers is a label."""
        table, found = self.table, []
        first, last = min(self._times), max(self._times)
        for column, name in enumerate(table.names):
            aside = heading(name).role in (Role.UNIT, Role.RESILIENCE) or is_total(name)
            aside = aside or column in (table.key, *table.unit_columns)
            if first <= column <= last or aside or column in self._flags.values():
                continue
            label = label_of(table, column, repeated=True)
            if label or ((column < first or first == 0) and table.texts(column).filled):
                found.append(label or Label(column, name, Role.UNKNOWN))
        return found

    @cached_property
    def _quantity(self) -> Label | None:
        return quantity_label(self.table, self._all_labels, self.choices)

    @cached_property
    def labels(self) -> tuple[Label, ...]:
        taken = self._quantity.column if self._quantity else None
        return tuple(label for label in self._all_labels if label.column != taken)

    def slots(self, rows: Positions) -> Positions:
        if self._quantity is None:
            return np.zeros(len(rows), dtype=np.intp)
        return self.table.texts(self._quantity.column).codes[rows]

    def columns(self, rows: Positions, notes: list[str]) -> list[Column]:
        quantities = {"": np.arange(len(rows))}
        if self._quantity:
            quantities = self.table.texts(self._quantity.column, rows).groups()
        unit = self._indicator_unit(rows[0], notes)
        for name, own in quantities.items():
            if not name or heading(name).role is Role.CATCH:
                notes += self._on_other_columns(rows[own])
        return [
            self._column(
                f"{name} {below}".strip() or self.default, rows[own], columns, given or unit
            )
            for name, own in quantities.items()
            for (below, given), columns in self._kinds.items()
        ]

    @cached_property
    def _kinds(self) -> dict[tuple[str, str], list[int]]:
        """The columns of values, by the name below their year and by their unit."""
        kinds: dict[tuple[str, str], list[int]] = {}
        headed = {same_unit(unit): unit for unit in map(unit_in, self._times.values()) if unit}
        if len(headed) > 1:
            cause = f"mixed units: {some(map(quoted, headed.values()))}; convert the catches to one"
            raise self.table.header_error(cause)
        for column in self._times:
            below = self.table.header.units.at(column)
            kind = (
                ("", below.strip("()[]")) if is_unit(below) else (below, "".join(headed.values()))
            )
            kinds.setdefault(kind, []).append(column)
        if len(kinds) > 1:
            return {(name or unit, unit): own for (name, unit), own in kinds.items()}
        return {("", unit or unit_in(name)): own for (name, unit), own in kinds.items()}

    def _column(self, name: str, rows: Positions, columns: list[int], unit: str) -> Column:
        """Its cells run through the years of one row, then through those of the next."""
        body = self.table.body

        def cells(sources: list[int | None]) -> Texts:
            own = [None if source is None else body.column(source) for source in sources]
            return Texts.of(
                texts.at(row) if texts else "" for row in rows.tolist() for texts in own
            )

        headings = Texts.of(self._times[column] for column in columns)
        return Column(
            name,
            self.table,
            np.repeat(rows, len(columns)),
            Texts(headings.distinct, np.tile(headings.codes, len(rows))),
            cells(list(columns)),
            (cells([self._flags.get(column) for column in columns]),) if self._flags else (),
            self.labels,
            unit_in(name) or unit,
            named_in_rows=self._quantity is not None,
        )

    def _indicator_unit(self, row: np.intp, notes: list[str]) -> str:
        described = ((self.table.texts(it.column).at(row), it.role) for it in self.labels)
        measures = (
            text
            for text, role in described
            if "(" in text and (unit_in(text) or (role not in IDENTITIES and is_money(text)))
        )
        indicator = next(measures, "")
        if indicator and self.default == "catch":
            notes.append(f"The values are {quoted(indicator)}; they were read as catch.")
        return unit_in(indicator) or indicator

    def _on_other_columns(self, rows: Positions) -> list[str]:
        table, shown = self.table, []
        used = {*self._times, *self._flags.values(), *(it.column for it in self._all_labels)}
        for column, name in enumerate(table.names):
            near = re.search(r"\d{4}", name) or min(self._times) < column
            if near and column not in used and heading(name).role is not Role.STATUS:
                texts = table.texts(column, rows)
                if has_numbers(texts.distinct):
                    total = amount(Column(name, table, rows, texts, texts).roughly)
                    shown.append(f"{quoted(name) if name else 'a column with no name'} ({total})")
        return [f"Not used, as not single years: {some(shown)}."] if shown else []
