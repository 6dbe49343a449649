"""Which rows were asked for, and which stock each belongs to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishcore.formatting import offered, printable, quoted
from fishcore.inputs.stocks.choices import Choices, Condition
from fishcore.inputs.stocks.column import Label
from fishcore.inputs.stocks.headers import Role, naming_rank, words
from fishcore.inputs.stocks.labels import IDENTITIES
from fishcore.inputs.stocks.layouts import Layout
from fishcore.inputs.stocks.table import Table, columns_named
from fishcore.inputs.stocks.texts import Mask, Positions, Texts, combined, repeats

Groups = dict[str, Positions]

JOINT = " / "


def folded(label: str) -> str:
    """A label as it is compared: in any case, and with FAO's country 004 the same as 4."""
    label = printable(label).casefold()
    return (label.lstrip("0") or "0") if label.isdecimal() else label


def rows_where(table: Table, conditions: list[Condition]) -> Positions:
    """The rows that meet the conditions. Values asked of one column are alternatives."""
    kept = np.ones(len(table.body), dtype=bool)
    asked: dict[tuple[int, bool], list[Condition]] = {}
    for condition in conditions:
        asked.setdefault((table.column(condition.column), condition.wanted), []).append(condition)
    for (column, wanted), alternatives in asked.items():
        texts = table.texts(column)
        for condition in alternatives:
            if not has_value(table, condition):
                others = offered(condition.value, texts.distinct)
                cause = (
                    f"has no {quoted(condition.value)} in {quoted(table.names[column])}; {others}"
                )
                raise table.grid.error("", cause)
        kept &= _among(texts, {folded(it.value) for it in alternatives}) == wanted
    if not kept.any():
        raise table.grid.error("", "has no row that meets every --where; leave one of them out")
    return np.flatnonzero(kept)


def has_value(table: Table, condition: Condition) -> bool:
    texts = table.texts(table.column(condition.column))
    return folded(condition.value) in map(folded, texts.distinct)


def _among(texts: Texts, values: set[str]) -> Mask:
    return texts.where(lambda text: folded(text) in values)


@dataclass(frozen=True, eq=False)
class Grouping:
    """The stocks in some rows of a table.

    Rows that differ in stock, species, country or area are different stocks. With `--sum`, only
    stock and species keep them apart.
    """

    layout: Layout
    rows: Positions
    choices: Choices

    @cached_property
    def groups(self) -> Groups:
        """The rows of each, in the file's order. A file that names no stock has one, named ""."""
        if self.key is None:
            return {"": self.rows}
        others = [label for label in self._dividers if label != self.key]
        return {
            name: part
            for stock, rows in self._by_key(self.key).items()
            for name, part in self._divided(stock, rows, others).items()
        }

    @cached_property
    def _dividers(self) -> list[Label]:
        """The labels that can tell stocks apart, the surest first."""
        labels = sorted(self.layout.labels, key=_precedence)
        if not self.choices.sum:
            sideways = self.layout.table.header.year_column is None
            return [it for it in labels if sideways or it.role in (*IDENTITIES, Role.AREA)]
        firm = [label for label in labels if label.role in (Role.STOCK, Role.SPECIES)]
        names = firm or [label for label in labels if label.role is Role.NAME]
        return [label for label in names if not self._is_asked_for(label)]

    def _is_asked_for(self, label: Label) -> bool:
        """Whether `--where` lists several values, each of which is one value of `label`."""
        table = self.layout.table
        asked = [table.column(it.column) for it in self.choices.conditions if it.wanted]
        own = table.texts(label.column, self.rows)
        for texts in (table.texts(c, self.rows) for c in set(asked) if asked.count(c) > 1):
            if len(np.unique(combined(texts.codes, own.codes))) == len(texts.distinct):
                return len(own.distinct) > 1
        return False

    @cached_property
    def key(self) -> Label | None:
        """The label that starts each stock's name."""
        table = self.layout.table
        given = table.column(self.choices.stock_column) if self.choices.stock_column else None
        if given is None and not self.choices.sum:
            given = table.key
        if given is not None:
            return Label(given, table.names[given], Role.STOCK)
        named = [label for label in self._dividers if naming_rank(label.name) is not None]
        if named and "stock" in words(named[0].name):
            return named[0]
        telling = [it for it in self._dividers if self._tells_apart(it, self.rows)]
        if named and not any(label in named for label in telling):
            return named[0]
        if telling:
            return next((it for it in telling if "" not in self._texts(it).distinct), telling[0])
        naming = [it for it in self.layout.labels if naming_rank(it.name) is not None]
        sideways = self._dividers if table.header.year_column is None else []
        constant = (it for it in (*naming, *sideways) if len(self._texts(it).distinct) == 1)
        return next(constant, None)

    @cached_property
    def naming(self) -> list[Label]:
        """Every label that may name a stock, whether or not it takes that to tell them apart."""
        roles = (*IDENTITIES, Role.CODE, Role.AREA)
        return [*filter(None, [self.key]), *(it for it in self.layout.labels if it.role in roles)]

    def _texts(self, label: Label, rows: Positions | None = None) -> Texts:
        return self.layout.table.texts(label.column, self.rows if rows is None else rows)

    def _tells_apart(self, label: Label, rows: Positions) -> bool:
        """A label of a known kind always does. Others, and blanks, do where years repeat."""
        table = self.layout.table
        codes = table.texts(label.column).codes[rows]
        if (codes == codes[0]).all():
            return False
        several = len(self._texts(label, rows).filled) > 1
        sideways = table.header.year_column is None
        firm = (Role.STOCK, Role.SPECIES, Role.COUNTRY, *(() if sideways else (Role.AREA,)))
        first_name = label.role is Role.NAME and label == self._dividers[0]
        if several and (label.role in firm or first_name):
            return True
        if not several and label.role not in IDENTITIES and not sideways:
            return False
        units = (table.texts(column).codes[rows] for column in table.unit_columns)
        return repeats(self.layout.slots(rows), *units)

    def _names(self, label: Label, rows: Positions) -> Texts:
        """`Cod` and `cod` are one stock, unless each has a row of its own for a year."""
        names = self._texts(label, rows).rewritten(printable)
        spelt = {name.casefold(): name for name in reversed(names.distinct)}
        if len(spelt) == len(names.distinct):
            return names
        alike, slots = names.rewritten(lambda name: spelt[name.casefold()]), self.layout.slots(rows)
        clash = repeats(alike.codes, slots) and not repeats(names.codes, slots)
        return names if clash and not self.choices.sum else alike

    def _by_key(self, key: Label) -> Groups:
        groups = {
            name: self.rows[own] for name, own in self._names(key, self.rows).groups().items()
        }
        return {name: rows for name, rows in groups.items() if name} or groups

    def _divided(self, name: str, rows: Positions, labels: list[Label]) -> Groups:
        """Rows told apart by further labels: `Norway / Atlantic cod`."""
        label = next((label for label in labels if self._tells_apart(label, rows)), None)
        if label is None:
            return {name: rows}
        rest = [other for other in labels if other != label]
        parts = self._names(label, rows).groups()
        return {
            full: part
            for text, own in parts.items()
            for full, part in self._divided(
                JOINT.join(filter(None, (name, text or "(blank)"))), rows[own], rest
            ).items()
        }

    @cached_property
    def nameless(self) -> Positions:
        """The rows that lack the name which other rows have."""
        if self.key is None or not self._texts(self.key).filled:
            return self.rows[:0]
        return self.rows[~self._texts(self.key).where(printable)]

    def nameless_after(self, rows: Positions) -> Positions:
        """The nameless rows that may continue `rows`, as under a merged cell.

        A rare one does not, if `rows` have its year already.
        """
        if not len(self.nameless):
            return self.nameless
        named = self.rows[~np.isin(self.rows, self.nameless)]
        above = named[np.maximum(np.searchsorted(named, self.nameless) - 1, 0)]
        rare = len(self.nameless) < len(self.rows) / 100
        covered = rare & np.isin(self.layout.slots(self.nameless), self.layout.slots(rows))
        return self.nameless[np.isin(above, rows) & ~covered]

    def matching(self, wanted: str) -> Groups:
        """The stocks that `wanted` could mean: by name, or by their labels and codes.

        With `--sum`, a label such as a country keeps its own rows of each stock.
        """
        wanted = printable(wanted)
        if wanted in self.groups:
            return {wanted: self.groups[wanted]}
        if same := {n: own for n, own in self.groups.items() if n.casefold() == wanted.casefold()}:
            return same
        chosen = self._labelled(wanted)
        if not chosen.any():
            chosen = np.logical_and.reduce([self._labelled(part) for part in wanted.split(JOINT)])
        found = {}
        for name, rows in self.groups.items():
            if (own := chosen[rows]).all():
                found[name or wanted] = rows
            elif own.any():
                parts = [part for part in wanted.split(JOINT) if part not in name.split(JOINT)]
                found[JOINT.join(filter(None, (*parts, name)))] = rows[own]
        return found

    def _labelled(self, wanted: str) -> Mask:
        table = self.layout.table
        found = np.zeros(len(table.body), dtype=bool)
        if table.key is not None:
            found |= _among(table.texts(table.key), {folded(wanted)})
        usual = (*IDENTITIES, Role.CODE, Role.AREA, Role.PART)
        for label in self.layout.labels:
            if label.role in usual or label in self._dividers or self.choices.sum:
                found |= _among(table.texts(label.column), {folded(wanted)})
        return found


def _precedence(label: Label) -> int:
    rank = naming_rank(label.name)
    if rank is not None:
        return rank
    return 3 if label.role in IDENTITIES else 4 if label.role is Role.AREA else 5


def conditions_for(table: Table, choices: Choices) -> list[Condition]:
    """The conditions on columns that `table` has."""
    return [it for it in choices.conditions if columns_named(table.names, it.column)]
