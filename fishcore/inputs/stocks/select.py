"""Which rows were asked for, and which stock each belongs to."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property

import numpy as np

from fishcore.formatting import offered, printable, quoted
from fishcore.inputs.stocks.column import columns_of
from fishcore.inputs.stocks.decode import MOST_UNLABELLED_ROWS
from fishcore.inputs.stocks.notes import names, option
from fishcore.inputs.stocks.plan import IDENTITIES, Condition, Plan
from fishcore.inputs.stocks.table import Mask, Positions, Table, Texts, combined, repeats
from fishcore.inputs.stocks.vocabulary import folded

Groups = dict[str, Positions]

JOINT = " / "


def among(texts: Texts, values: set[str]) -> Mask:
    return texts.where(lambda text: folded(text) in values)


def meets(table: Table, conditions: list[Condition], rows: Positions) -> Mask:
    """Which rows meet the conditions on the table's columns. A column's values are alternatives."""
    asked: dict[tuple[str, bool], set[str]] = {}
    for it in conditions:
        if column := table.find(it.column):
            asked.setdefault((column, it.wanted), set()).add(folded(it.value))
    kept = np.ones(len(rows), dtype=bool)
    for (column, wanted), values in asked.items():
        kept &= among(table.texts(column, rows), values) == wanted
    return kept


def rows_where(table: Table, conditions: list[Condition], others: Iterable[Table]) -> Positions:
    """All the rows that meet the conditions. Each must name a value, here or in the `others`."""
    for it in conditions:
        owner = next((own for own in (table, *others) if own.find(it.column)), table)
        values = owner.cells[column := owner.column(it.column)].distinct
        if folded(it.value) not in map(folded, values):
            cause = f"has no {quoted(it.value)} in {quoted(column)}; {offered(it.value, values)}"
            raise owner.grid.error("", cause)
    if not (kept := meets(table, conditions, np.arange(len(table.numbers)))).any():
        raise table.grid.error("", "has no row that meets every --where; leave one of them out")
    return np.flatnonzero(kept)


@dataclass(frozen=True, eq=False)
class Grouping:
    """The stocks in some rows of a table, each named first by the plan's `stock_column`.

    Rows that differ in stock, species, country or area are different stocks. With `--sum`, only
    stock and species keep them apart.
    """

    table: Table
    rows: Positions
    plan: Plan

    @cached_property
    def groups(self) -> Groups:
        """The rows of each, in the file's order. A file that names no stock has one, named ""."""
        if not (key := self.plan.stock_column):
            return {"": self.rows}
        parts, others = self._parts(key, self.rows), [it for it in self.dividers if it != key]
        named = {name: rows for name, rows in parts.items() if name} or parts
        return {k: v for name in named for k, v in self._divided(name, named[name], others).items()}

    @cached_property
    def dividers(self) -> list[str]:
        """The labels that can tell stocks apart, the surest first."""
        roles = {name: role for name, role in self.table.roles.items() if name in self.table.labels}
        if not self.plan.sum:
            return [it for it in roles if self.table.melted or roles[it] in (*IDENTITIES, "area")]
        firm = [name for name, role in roles.items() if role in ("stock", "species")]
        return [it for it in firm or self.table.having("name") if not self._is_asked_for(it)]

    def _is_asked_for(self, label: str) -> bool:
        """Whether `--where` lists several values, each of which is one value of `label`."""
        table, own = self.table, self.table.texts(label, self.rows)
        asked = [table.find(it.column) for it in self.plan.conditions if it.wanted]
        return len(own.distinct) > 1 and any(
            len(np.unique(combined(texts.codes, own.codes))) == len(texts.distinct)
            for texts in (table.texts(it, self.rows) for it in asked if it and asked.count(it) > 1)
        )

    def _slots(self, rows: Positions) -> Positions:
        """A code for what no two rows of one series may share: their year, quantity and unit."""
        table = self.table
        kinds = (table.cells[it].codes[rows] for it in table.having("quantity", "unit"))
        return combined(table.cells[table.years].years[rows], *kinds)

    def tells_apart(self, label: str, rows: Positions) -> bool:
        """A label of a known kind always does. Others, and blanks, do where years repeat."""
        role, wide = self.table.roles[label], bool(self.table.melted)
        texts = self.table.texts(label, rows)
        if len(texts.distinct) == 1:
            return False
        firm = role in ("stock", "species", "country") or (role == "area" and not wide)
        if len(texts.filled) > 1 and (firm or (role == "name" and label == self.dividers[0])):
            return True
        return (len(texts.filled) > 1 or role in IDENTITIES or wide) and repeats(self._slots(rows))

    def _parts(self, label: str, rows: Positions) -> Groups:
        """`Cod` and `cod` are one stock, unless each has a row of its own for a year."""
        texts = self.table.texts(label, rows).rewritten(printable)
        spelt = {name.casefold(): name for name in reversed(texts.distinct)}
        if len(spelt) < len(texts.distinct):
            alike, slots = texts.rewritten(lambda name: spelt[name.casefold()]), self._slots(rows)
            clash = repeats(alike.codes, slots) and not repeats(texts.codes, slots)
            texts = texts if clash and not self.plan.sum else alike
        return {name: rows[own] for name, own in texts.groups().items()}

    def _divided(self, name: str, rows: Positions, labels: list[str]) -> Groups:
        """Rows told apart by further labels: `Norway / Atlantic cod`."""
        label = next((label for label in labels if self.tells_apart(label, rows)), None)
        if label is None:
            return {name: rows}
        groups: Groups = {}
        rest = [other for other in labels if other != label]
        for text, own in self._parts(label, rows).items():
            groups |= self._divided(JOINT.join(filter(None, (name, text or "(blank)"))), own, rest)
        return groups

    @cached_property
    def nameless(self) -> Positions:
        """The rows that lack the name which other rows have."""
        key = self.plan.stock_column
        named = self.table.texts(key, self.rows).where(printable) if key else np.zeros(0, bool)
        return self.rows[~named] if named.any() else self.rows[:0]

    def check_doubtful_rows(self, name: str, rows: Positions) -> None:
        """Refuse a row that is not among a stock's `rows`, but may well be its own."""
        if len(nameless := self.nameless):  # They may continue it, as under a merged cell.
            named = np.setdiff1d(self.rows, nameless)
            own = np.isin(named[np.maximum(np.searchsorted(named, nameless) - 1, 0)], rows)
            if len(nameless) < len(self.rows) / 100:  # A rare one does not, in a year that it has.
                slots = self._slots(np.concatenate([nameless, rows]))
                own &= ~np.isin(slots[: len(nameless)], slots[len(nameless) :])
            if any(it.has_numbers for it in columns_of(self.table, nameless[own])):
                cause = "the stock's name is missing; write it in every row, or put # at the start"
                raise self.table.row_error(nameless[own][0], cause, self.plan.stock_column or "")
        for fault in self.table.faults.values():  # Its cells may have slipped to other columns.
            cells = dict(zip(self.table.header.names, fault.row.cells, strict=False))
            if name in fault.row.filled and cells.get(self.plan.stock_column or "", name) != name:
                raise fault.error

    def chosen(self) -> Groups:
        """The stocks that the plan asks for, or else all. The only one may be given any name."""
        plan, grid = self.plan, self.table.grid
        if plan.stock and (matches := self._matching(plan.stock)):
            return matches
        if list(self.groups) != [""]:
            if plan.stock:
                place, near = quoted(plan.stock_column or ""), offered(plan.stock, self.groups)
                raise grid.error(f"column {place}", f"has no stock {quoted(plan.stock)}; {near}")
            return self.groups
        if len(self.rows) >= MOST_UNLABELLED_ROWS and not plan.sum:
            cause = f"has more than the limit of {MOST_UNLABELLED_ROWS:,} rows for one stock"
            raise grid.error("", f"{cause}; give --sum to add them up")
        if plan.sum and plan.stock:
            self._check_is_no_part(plan.stock)
        asked = (it.value for it in plan.conditions if it.wanted)
        return {printable(plan.stock or JOINT.join([grid.path.stem, *asked])) or "stock": self.rows}

    def _matching(self, wanted: str) -> Groups:
        """The stocks that `wanted` could mean: by name, or by their labels and codes.

        With `--sum`, a label such as a country keeps its own rows of each stock.
        """
        wanted = printable(wanted)
        same = {name: own for name, own in self.groups.items() if folded(name) == folded(wanted)}
        if same:
            return {wanted: same[wanted]} if wanted in same else same
        chosen = self._labelled(wanted)
        if not chosen.any():
            chosen = np.logical_and.reduce([self._labelled(part) for part in wanted.split(JOINT)])
        matches = {}
        for name, rows in self.groups.items():
            if (own := chosen[rows]).all():
                matches[name or wanted] = rows
            elif own.any():
                parts = [part for part in wanted.split(JOINT) if part not in name.split(JOINT)]
                matches[JOINT.join(filter(None, (*parts, name)))] = rows[own]
        return matches

    def _labelled(self, wanted: str) -> Mask:
        usual = {*self.table.having(*IDENTITIES, "code", "area", "part"), *self.dividers}
        labelled = np.zeros(len(self.table.numbers), dtype=bool)
        for label in self.table.labels if self.plan.sum else usual:
            labelled |= among(self.table.cells[label], {folded(wanted)})
        return labelled

    def _check_is_no_part(self, name: str) -> None:
        """Refuse to give a sum a name that is nearly that of one of its parts."""
        for label in self.table.labels:
            values = self.table.texts(label, self.rows).filled
            vague = self.table.roles[label] in ("unknown", "code")
            near = [it for it in values if _is_near(folded(name), folded(it), vague=vague)]
            if near and len(values) > 1:
                cause = f"has no stock {quoted(name)}, but {quoted(label)} has {names(near, 4)}"
                remedy = f"read one, as with {option('--stock', near[0])}, or leave --stock out"
                raise self.table.grid.error("", f"{cause}; {remedy} to add up every row")


def _is_near(name: str, value: str, *, vague: bool) -> bool:
    if value in name:  # A vague "ALB" may be "Albacore", but an area is not "North Sea cod".
        return vague and len(value) > 2 and name.startswith(value)
    return (len(name) > 2 and name in value) or SequenceMatcher(None, name, value).ratio() >= 0.8
