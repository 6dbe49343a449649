"""A catch file and its companions, opened once and read one stock at a time."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fishcore.errors import InputError
from fishcore.formatting import printable, quoted, some
from fishcore.inputs.priors import RESILIENCE, Priors, class_name
from fishcore.inputs.series import Index, Series
from fishcore.inputs.stocks import cmsy, roles
from fishcore.inputs.stocks.cells import is_missing, readings
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Column
from fishcore.inputs.stocks.decode import Row
from fishcore.inputs.stocks.headers import Role
from fishcore.inputs.stocks.layouts import Layout, layout_of
from fishcore.inputs.stocks.opening import open_table
from fishcore.inputs.stocks.quantities import catch_per_effort, measured, yearly_catch
from fishcore.inputs.stocks.select import Groups, by_stock, in_one_unit, matching
from fishcore.inputs.stocks.table import Table, columns_named


@dataclass(frozen=True)
class _Companion:
    layout: Layout
    groups: Groups

    @classmethod
    def of(cls, path: Path | None, choices: Choices, holding: Role) -> "_Companion | None":
        if path is None:
            return None
        layout = layout_of(open_table(path, choices.model_copy(update={"sheet": None}), holding))
        shared = columns_named(layout.table.names, choices.stock_column or "")
        return cls(layout, by_stock(layout, choices if shared else Choices()))

    def columns(self, stock: str, notes: list[str], *, alone: bool) -> list[Column]:
        """The columns for `stock`, which may be `alone` in the catch file."""
        table = self.layout.table
        notes += (f"{table.grid.path.name}: {note}" for note in table.notes)
        if "" in self.groups and not alone:
            raise table.header_error('needs a "stock" column, as the catch file has several stocks')
        if stock in self.groups or (len(self.groups) == 1 and (not stock or "" in self.groups)):
            return self.layout.columns(self.groups.get(stock, table.rows), notes)
        if alone:
            cause = f"has the stocks {some(map(quoted, self.groups))}; give one's name with --stock"
            raise table.grid.error("", cause)
        notes.append(f"{table.grid.path.name} has no rows for this stock.")
        return []


class StockFile:
    """`names` are the stocks that the choices leave, and `series` reads any one of them."""

    def __init__(self, path: Path, choices: Choices) -> None:
        self.path = path
        self._layout = layout_of(open_table(path, choices))
        self._table = self._layout.table
        if choices.year_column:
            self._table.column(choices.year_column)
        groups = by_stock(self._layout, choices)
        self._alone = len(groups) == 1
        self._unnamed = "" in groups and not choices.stock
        if "" in groups and self._alone:
            groups = {printable(choices.stock or path.stem) or "stock": groups[""]}
            choices = _with_stock_as_column(self._table, choices)
        elif choices.stock:
            groups = {name: groups[name] for name in matching(self._table, groups, choices.stock)}
        self._groups, self._choices = groups, choices
        self._indices = _Companion.of(choices.index_file, choices, Role.INDEX)
        self._errors = _Companion.of(choices.se_file, choices, Role.ERROR)
        self._ids = cmsy.open_ids(choices.id_file, choices) if choices.id_file else None
        self.notes: tuple[str, ...] = ()
        """On the file as a whole: which stocks are skipped."""
        if self._ids and len(groups) > 1:
            listed = cmsy.stocks_in(self._ids)
            skipped = [quoted(name) for name in groups if name not in listed]
            if 0 < len(skipped) < len(groups):
                self._groups = {name: rows for name, rows in groups.items() if name in listed}
                self.notes = (f"Skipped, for want of a row in the ID file: {some(skipped)}.",)

    @property
    def names(self) -> list[str]:
        return list(self._groups)

    def only(self) -> Series:
        """The one stock that the file holds or the user chose."""
        if len(self._groups) > 1:
            second = list(self._groups.values())[1][0]
            raise InputError.at(
                self.path,
                f"row {second.number}",
                f"there are {len(self._groups)} stocks: {some(map(quoted, self._groups), 300)}. "
                "Choose one with --stock NAME",
            )
        return self.series(self.names[0])

    def series(self, name: str) -> Series:
        choices, notes = self._choices, [*self.notes, *self._table.notes]
        entry = cmsy.Entry.of(self._ids, name) if self._ids else None
        if entry:
            choices = entry.narrowed(choices, notes)
        rows, unit = in_one_unit(self._table, self._groups[name], choices.unit, notes)
        found = self._roles(name, rows, notes)
        catch = yearly_catch(found.catches, choices, notes)
        indices: tuple[Index, ...] = ()
        if entry is None or entry.uses_index:
            indices = _indices(found, catch, choices, notes)
        elif found.measures:
            notes.append('The index is not used, because its btype there is "None".')
        if not indices:
            notes += _unused_neighbour(self.path, choices)
        priors = entry.priors if entry else _resilience(self._table, rows, notes)
        return Series(
            name=name,
            years=np.array(list(catch), dtype=np.int64),
            catch=np.array(list(catch.values())),
            indices=indices,
            unit=printable(unit or _catch_unit(found.catches[0], choices.unit, notes)),
            notes=tuple(dict.fromkeys(map(printable, notes))),
            priors=priors,
            earlier_catch=sum(_before(min(catch), column) for column in found.catches),
        )

    def _roles(self, name: str, rows: list[Row], notes: list[str]) -> roles.Roles:
        stock = "" if self._unnamed else name
        indices, errors = (
            companion.columns(stock, notes, alone=self._alone) if companion else []
            for companion in (self._indices, self._errors)
        )
        try:
            columns = self._layout.columns(rows, notes)
            return roles.assign(columns, indices, errors, self._choices, notes)
        except roles.UnknownColumnError as error:
            raise self._table.header_error(str(error)) from None


def _before(year: int, column: Column) -> float:
    earlier = (readings(cell.text).values() for cell in column.cells if cell.year < year)
    return sum(max(0.0, min(numbers, default=0.0)) for numbers in earlier)


def _with_stock_as_column(table: Table, choices: Choices) -> Choices:
    """In a table with a column for each stock, `--stock` names the column."""
    by_column = not choices.catch_column and not table.having(Role.CATCH)
    if choices.stock and by_column and table.header.year_column is not None:
        return choices.model_copy(update={"catch_column": (choices.stock,)})
    return choices


def _indices(
    found: roles.Roles, catch: dict[int, float], choices: Choices, notes: list[str]
) -> tuple[Index, ...]:
    indices = [measured(measure, catch, choices, notes) for measure in found.measures]
    if found.effort:
        indices.append(catch_per_effort(found.effort, catch, choices, notes))
    return tuple(filter(None, indices))


def _catch_unit(column: Column, given: str | None, notes: list[str]) -> str:
    if given and column.unit and given.casefold() != column.unit.casefold():
        notes.append(f"The unit {quoted(column.unit)} is shown as {quoted(given)}, unconverted.")
    return given or column.unit


def _unused_neighbour(path: Path, choices: Choices) -> list[str]:
    """A hint, where JABBA's way of naming files suggests that an index file was forgotten."""
    index_file = path.parent / f"cpue{path.name[len('catch') :]}"
    if not choices.index_file and path.name.casefold().startswith("catch") and index_file.is_file():
        return [f"{index_file.name} was not read; to use its indices, give it as --index-file."]
    return []


def _resilience(table: Table, rows: list[Row], notes: list[str]) -> Priors | None:
    """The class in a `resilience` column, if the stock has exactly one."""
    texts = {row.at(column) for column in table.having(Role.RESILIENCE) for row in rows}
    classes = {class_name(text) for text in texts if not is_missing(text)}
    if len(classes) == 1 and classes <= RESILIENCE.keys():
        return Priors.model_validate({"resilience": classes.pop()})
    if classes:
        notes.append(
            f"The resilience column is not used: it must be one of {', '.join(RESILIENCE)}."
        )
    return None
