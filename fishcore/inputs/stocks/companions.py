"""A file of indices or of their errors, and which of its rows and columns go with a stock."""

from fishcore.formatting import quoted
from fishcore.inputs.stocks.column import Column, columns_of
from fishcore.inputs.stocks.notes import names
from fishcore.inputs.stocks.plan import IDENTITIES
from fishcore.inputs.stocks.select import Grouping, Groups, among, rows_where
from fishcore.inputs.stocks.table import Positions, Table
from fishcore.inputs.stocks.vocabulary import folded, stem, words


def columns_for(
    table: Table, stocks: Grouping, name: str, chosen: Groups, notes: list[str]
) -> list[Column]:
    """The columns in a companion that are of `name`, which is one of the `chosen` stocks."""
    file, plan = table.grid.path.name, stocks.plan
    notes += (type(note)(f"{file}: {note}") for note in table.notes)
    unnamed = "" in stocks.groups and not plan.stock
    own, others = _names_of(stocks, "" if unnamed else name, chosen[name])
    rows = _rows_asked_for(table, stocks, notes)
    # Where countries are added up, each one's index is a survey of the same stock.
    naming = table.having(*(role for role in IDENTITIES if role != "country" or not plan.sum))
    placed = table.having("area", "code", "unknown") if others and not plan.sum else []
    shared = [it for it in naming + placed if among(table.texts(it, rows), own | others).any()]
    for label in shared:
        rows = rows[among(table.texts(label, rows), own)]
    for theirs in (table.texts(label, rows).filled for label in naming):
        if len(theirs) > 1 or not (shared or unnamed):
            remedy = "call the stock the same here as in the catch file, or name it with --stock"
            if len(chosen) == 1:
                raise table.grid.error("", f"has the stocks {names(theirs)}; {remedy}")
            rows = rows[:0]
    columns = columns_of(table, rows, plan.value_columns) if len(rows) else []
    if shared or naming or not others:
        notes += [] if columns else [f"{file} has no rows for this stock."]
    elif any(_names(column, own | others) for column in columns):
        return without_others(columns, own, others)
    elif len(chosen) > 1:
        cause = 'needs a "stock" column, as the catch file has several stocks'
        raise table.header_error(f"{cause}; if it is of one of them, choose that one with --stock")
    else:
        notes.append(f"{file} names no stock, and is taken to be of this one.")
    return columns


def _names_of(stocks: Grouping, name: str, rows: Positions) -> tuple[set[str], set[str]]:
    """What the catch file calls a stock, and what it calls only the others, by name or by code."""
    table, key = stocks.table, stocks.plan.stock_column
    labels = [*filter(None, [key]), *table.having(*IDENTITIES, "code", "area")]
    own = {name, stem(name), *(text for it in labels for text in table.texts(it, rows).distinct)}
    every = {*stocks.groups, *(text for it in labels for text in table.cells[it].distinct)}
    if name and stem(name) in map(stem, table.cells):  # The stocks are columns.
        every |= {stem(it) for it in table.cells if it != table.years}
    return {*map(folded, own)} - {""}, {*map(folded, every)} - {"", *map(folded, own)}


def _rows_asked_for(table: Table, stocks: Grouping, notes: list[str]) -> Positions:
    """A condition on the catch file holds here too, if this file has its column and its value."""
    conditions, file = [], table.grid.path.name
    for it in stocks.plan.conditions:
        column = table.find(it.column)
        if column and among(table.cells[column], {folded(it.value)}).any():
            conditions.append(it)
        elif column and it.wanted:
            notes.append(
                f"{file} has no {quoted(it.value)} in {quoted(column)}; check that it fits."
            )
    return rows_where(table, conditions, ())


def without_others(columns: list[Column], own: set[str], others: set[str]) -> list[Column]:
    """The columns whose headings name this stock, or no other."""
    return [column for column in columns if _names(column, own) or not _names(column, others)]


def _names(column: Column, stocks: set[str]) -> bool:
    return any(f" {words(stock)} " in f" {words(column.name)} " for stock in stocks if words(stock))
