"""A catch file and its companions, opened once and read one stock at a time."""

from functools import cached_property
from pathlib import Path

import numpy as np

from fishcore.errors import InputError
from fishcore.formatting import offered, printable, quoted, some
from fishcore.inputs.priors import RESILIENCE, Priors, class_name
from fishcore.inputs.series import Index, Series
from fishcore.inputs.stocks import cmsy, left_out, roles
from fishcore.inputs.stocks.catches import yearly_catch
from fishcore.inputs.stocks.cells import is_missing
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Column
from fishcore.inputs.stocks.companions import Companion, Identity
from fishcore.inputs.stocks.headers import Role, could_be_catch, heading, stem, words
from fishcore.inputs.stocks.indices import indices_of
from fishcore.inputs.stocks.labels import IDENTITIES
from fishcore.inputs.stocks.layouts import layout_of
from fishcore.inputs.stocks.opening import open_table
from fishcore.inputs.stocks.select import (
    JOINT,
    Grouping,
    Groups,
    conditions_for,
    folded,
    rows_where,
)
from fishcore.inputs.stocks.table import Table, columns_named
from fishcore.inputs.stocks.texts import Positions
from fishcore.inputs.stocks.unit_rows import in_one_unit


class StockFile:
    """`names` are the stocks that the choices leave, and `series` reads any one of them.

    `notes` are on the file as a whole: which stocks are skipped.
    """

    def __init__(self, path: Path, choices: Choices) -> None:
        self.path = path
        self._table = open_table(path, choices)
        if choices.year_column:
            self._table.column(choices.year_column)
        self._choices = choices = _with_stock_as_column(self._table, choices)
        self._layout = layout_of(self._table, choices)
        self._indices, self._errors = (
            Companion.of(file, choices, holding, conditions_for(self._table, choices))
            if file
            else None
            for file, holding in ((choices.index_file, Role.INDEX), (choices.se_file, Role.ERROR))
        )
        self._stocks = Grouping(self._layout, self._rows_asked_for(), choices)
        self._groups = self._chosen()
        self._ids = cmsy.open_ids(choices.id_file, choices) if choices.id_file else None
        self.notes: tuple[str, ...] = ()
        if self._ids and len(self._groups) > 1:
            listed = cmsy.stocks_in(self._ids)
            skipped = [quoted(name) for name in self._groups if name not in listed]
            if 0 < len(skipped) < len(self._groups):
                self._groups = {name: own for name, own in self._groups.items() if name in listed}
                self.notes = (f"Skipped, for want of a row in the ID file: {some(skipped)}.",)

    def _rows_asked_for(self) -> Positions:
        """A condition may be on a column that only a companion has."""
        tables = [it.layout.table for it in (self._indices, self._errors) if it]
        theirs = {it for table in tables for it in conditions_for(table, self._choices)}
        own = conditions_for(self._table, self._choices)
        every = self._choices.conditions
        return rows_where(self._table, [it for it in every if it in own or it not in theirs])

    def _chosen(self) -> Groups:
        groups, wanted = self._stocks.groups, self._choices.stock
        if wanted and (found := self._stocks.matching(wanted)):
            return found
        if list(groups) == [""]:
            asked = (it.value for it in self._choices.conditions if it.wanted)
            name = wanted or JOINT.join([self.path.stem, *asked])
            return {printable(name) or "stock": groups[""]}
        if wanted:
            cause = f"has no stock {quoted(wanted)}; {offered(printable(wanted), groups)}"
            raise self._table.grid.error("", cause)
        return groups

    @property
    def names(self) -> list[str]:
        return list(self._groups)

    def only(self) -> Series:
        """The one stock that the file holds or the user chose."""
        if len(self._groups) > 1:
            rows = list(self._groups.values())
            summed = self._choices.model_copy(update={"sum": True, "stock_column": None})
            together = Grouping(self._layout, np.sort(np.concatenate(rows)), summed)
            addable = not self._choices.sum and len(together.groups) == 1
            raise InputError.at(
                self.path,
                f"row {self._table.body.numbers[rows[1][0]]}",
                f"there are {len(rows):,} stocks: {some(map(quoted, self._groups), 300)}. "
                "Choose one with --stock NAME"
                + (", or if they are parts of one, add them up with --sum" if addable else ""),
            )
        return self.series(self.names[0])

    def series(self, name: str) -> Series:
        choices, rows = self._choices, self._groups[name]
        notes = [*self.notes, *self._table.notes]
        left_out.check_doubtful_rows(self._stocks, name, rows)
        entry = cmsy.Entry.of(self._ids, name) if self._ids else None
        if entry:
            choices = entry.narrowed(choices, notes)
        found, unit = in_one_unit(self._roles(name, rows, notes), choices.unit, notes)
        catch = yearly_catch(found.catches, choices, notes)
        notes += left_out.notes(self._stocks, rows, found.catches)
        indices: tuple[Index, ...] = ()
        if entry is None or entry.uses_index:
            indices = indices_of(found, catch, choices, notes)
        elif found.measures:
            notes.append('The index is not used, because its btype there is "None".')
        if not indices:
            notes += _unused_neighbour(self.path, choices)
        priors = entry.priors if entry else _resilience(self._table, rows, notes)
        return Series(
            name=name,
            years=np.array(list(catch.by_year), dtype=np.int64),
            catch=np.array(list(catch.by_year.values())),
            indices=indices,
            unit=printable(unit or _catch_unit(found.catches[0], choices.unit, notes)),
            notes=tuple(dict.fromkeys(map(printable, notes))),
            priors=priors,
            filled_years=catch.filled,
            earlier_catch=catch.earlier,
        )

    def _roles(self, name: str, rows: Positions, notes: list[str]) -> roles.Roles:
        indices, errors = (
            companion.columns(self._identity(name, rows), notes) if companion else []
            for companion in (self._indices, self._errors)
        )
        try:
            columns = _of_stock(self._layout.columns(rows, notes), self._choices, notes)
            return roles.assign(columns, indices, errors, self._choices, notes)
        except roles.UnknownColumnError as error:
            raise self._table.header_error(str(error)) from None

    @cached_property
    def _all_names(self) -> set[str]:
        names = [text for it in self._stocks.naming for text in self._table.texts(it.column).filled]
        if self._choices.stock and self._choices.catch_column == (self._choices.stock,):
            names += (stem(name) for name in self._table.names if could_be_catch(name))
        return set(map(folded, [*names, *filter(None, self._stocks.groups)]))

    def _identity(self, name: str, rows: Positions) -> Identity:
        labels = (
            text for it in self._stocks.naming for text in self._table.texts(it.column, rows).filled
        )
        unnamed = "" in self._stocks.groups and not self._choices.stock
        own = {*map(folded, labels), *(() if unnamed else (stem(name), folded(name)))}
        return Identity(own, self._all_names - own, unnamed, alone=len(self._groups) == 1)


def _with_stock_as_column(table: Table, choices: Choices) -> Choices:
    """In a table with a column for each stock, `--stock` names the column."""
    named = choices.stock and columns_named(table.names, choices.stock)
    headed = [c for c, name in enumerate(table.names) if stem(name) == words(choices.stock or "")]
    tall = table.header.year_column is not None
    if not tall or not choices.stock or choices.catch_column or table.having(Role.CATCH):
        return choices
    if len(found := named or headed) == 1 and heading(table.names[found[0]]).role is not Role.YEAR:
        return choices.model_copy(update={"catch_column": (table.names[found[0]],)})
    vague = [name for name in table.names if could_be_catch(name)]
    by_rows = choices.sum or choices.stock_column or table.having(*IDENTITIES, Role.AREA)
    if len(vague) > 1 and not by_rows:
        table.column(choices.stock)  # It is none of them, which is refused.
    return choices


def _of_stock(columns: list[Column], choices: Choices, notes: list[str]) -> list[Column]:
    """Of `cod catch`, `cod cpue`, `ling catch` and `ling cpue`, those that `--stock` names."""
    catches = [column for column in columns if heading(column.name).role is Role.CATCH]
    wanted = f" {words(choices.stock or '')} "
    own = [column for column in catches if wanted in f" {words(column.name)} "]
    alike = len({heading(column.name) for column in catches}) == 1
    if len(own) != 1 or len(catches) < 2 or not alike or choices.catch_column:
        return columns
    shared = set(stem(own[0].name).split()) - set(wanted.split())
    others = [set(stem(c.name).split()) - shared for c in catches if c is not own[0]]
    if not all(others):
        return columns
    theirs = [c for c in columns if any(other <= set(words(c.name).split()) for other in others)]
    notes.append(f"Not used, as of other stocks: {some(quoted(c.name) for c in theirs)}.")
    return [column for column in columns if column not in theirs or column is own[0]]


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


def _resilience(table: Table, rows: Positions, notes: list[str]) -> Priors | None:
    """The class in a `resilience` column, if the stock has exactly one."""
    texts = {text for c in table.having(Role.RESILIENCE) for text in table.texts(c, rows).distinct}
    classes = {class_name(text) for text in texts if not is_missing(text)}
    if len(classes) == 1 and classes <= RESILIENCE.keys():
        return Priors.model_validate({"resilience": classes.pop()})
    if classes:
        notes.append(
            f"The resilience column is not used: it must be one of {', '.join(RESILIENCE)}."
        )
    return None
