"""The rows and labels that are passed over in reading one stock, told with their catch."""

import numpy as np

from fishcore.formatting import counted, quoted, some
from fishcore.inputs.stocks.column import Column, Label
from fishcore.inputs.stocks.headers import Role, heading
from fishcore.inputs.stocks.notes import amount, option, row_list, spans
from fishcore.inputs.stocks.select import Grouping, conditions_for
from fishcore.inputs.stocks.table import Fault, Table
from fishcore.inputs.stocks.texts import Positions


def check_doubtful_rows(stocks: Grouping, name: str, rows: Positions) -> None:
    """Refuse a row that is not among a stock's `rows`, but may well be its own."""
    table, key = stocks.layout.table, stocks.key
    if key is None:
        return
    nameless = stocks.nameless_after(rows)
    if len(nameless) and any(column.has_numbers for column in stocks.layout.columns(nameless, [])):
        cause = "the stock's name is missing; write it in every row, or put # at the row's start"
        raise table.row_error(nameless[0], cause, key.name)
    for fault in _faults_of_others(table, rows):  # Its cells may have slipped to other columns.
        if fault.row.at(key.column) != name and name in fault.row.cells:
            raise fault.error


def _faults_of_others(table: Table, rows: Positions) -> list[Fault]:
    own = set(table.body.numbers[rows].tolist()) if table.faults else set()
    return [fault for number, fault in sorted(table.faults.items()) if number not in own]


def notes(stocks: Grouping, rows: Positions, catches: list[Column]) -> list[str]:
    table, found = stocks.layout.table, []
    if faulty := [fault.row.number for fault in _faults_of_others(table, rows)]:
        found.append(f"Not read, as faulty and not of this stock: {row_list(faulty)}.")
    if len(stocks.nameless):
        places = row_list(table.body.numbers[stocks.nameless].tolist())
        held = _held(stocks, stocks.nameless, catches)
        found.append(f"Not read, for naming no stock: {places} ({held} in all).")
    if not stocks.choices.sum:  # The note on a sum names every label.
        found += filter(None, (_on_label(catches[0], label) for label in catches[0].labels))
    return found + _on_conditions(stocks, rows, catches)


def _held(stocks: Grouping, rows: Positions, catches: list[Column]) -> str:
    """What other rows hold in the columns of the catch."""
    names = {catch.name for catch in catches}
    columns = (column for column in stocks.layout.columns(rows, []) if column.name in names)
    return amount(float(column.roughly.sum()) for column in columns)


def _on_label(catch: Column, label: Label) -> str | None:
    """A label of no known kind that differs within the stock, with the catch under each value."""
    texts, monthly = catch.label(label), heading(label.name).role is Role.PERIOD
    if len(texts.filled) < 2 or not (monthly or label.role in (Role.UNKNOWN, Role.NAME)):
        return None
    parts = (
        f"{quoted(text, 30)} in {spans(catch.years[own].tolist(), 2)} "
        f"({amount(catch.roughly[own])})"
        for text, own in texts.groups().items()
        if text
    )
    note = f"The rows differ in {quoted(label.name)}, but are read as one series: {some(parts, 4)}."
    if monthly or not label.name or "" in texts.distinct:
        return note
    return f"{note} If they are different stocks, give {option('--stock-column', label.name)}."


def _on_conditions(stocks: Grouping, rows: Positions, catches: list[Column]) -> list[str]:
    """How much `--where` leaves out of this stock's catch in the same unit."""
    table = stocks.layout.table
    left = np.ones(len(table.body), dtype=bool)
    left[stocks.rows] = False
    if not left.any():
        return []
    asked = {table.column(it.column) for it in conditions_for(table, stocks.choices)}
    same = [
        label.column
        for label in stocks.naming
        if label.column != table.key
        and (
            label.role in (Role.STOCK, Role.SPECIES)
            or (stocks.choices.stock and label.column not in asked)
        )
    ]
    for column in (*same, *table.unit_columns):
        codes = table.texts(column).codes
        left &= np.isin(codes, codes[catches[0].rows])
    kept = f"--where keeps {counted(len(rows), 'row')} of this stock"
    if not left.any():
        return [f"{kept}, and leaves out only other stocks."]
    held = _held(stocks, np.flatnonzero(left), catches)
    return [f"{kept}, and leaves out {int(left.sum()):,} ({held} in all)."]
