"""Tables whose headings hold several things, reshaped so that each column holds one."""

from dataclasses import replace

import numpy as np

from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.decode import Row
from fishcore.inputs.stocks.headers import Role, heading, names_a_gear, stem, words
from fishcore.inputs.stocks.table import Header, Table
from fishcore.inputs.stocks.texts import Block, Texts


def unstacked(table: Table, choices: Choices, holding: Role) -> Table:
    """A table whose stacked header names several stocks, with a row for each stock and year."""
    tiers, year = table.header.tiers, table.header.year_column
    quantities = next((t for t in tiers if sum(_is(c, holding) for c in t.cells) > 1), None)
    if quantities is None or year is None:
        return table
    held = [column for column, name in enumerate(quantities.cells) if _is(name, holding)]
    naming = (t for t in tiers if t is not quantities and all(t.cells[c] for c in held))
    owners = next((t for t in naming if len({t.cells[c] for c in held}) > 1), None)
    joined = set(table.names) - set(quantities.cells)
    alike = len({stem(quantities.cells[column]) for column in held}) < len(held)
    if (
        owners is None
        or not alike
        or {words(n) for n in joined} & set(map(words, choices.value_columns))
    ):
        return table
    stocks = list(dict.fromkeys(owners.cells[column] for column in held))
    own: dict[str, dict[str, int]] = {stock: {} for stock in stocks}
    shared = []
    for column, name in enumerate(quantities.cells):
        if column == year or owners.cells[column] not in own or not name:
            shared.append(column)
        elif own[owners.cells[column]].setdefault(name, column) != column:
            return table
    return _lengthened(table, shared, own, _owner_heading(owners, year, stocks))


def _is(name: str, role: Role) -> bool:
    return heading(name).role is role


def _owner_heading(owners: Row, year_column: int, stocks: list[str]) -> str:
    roles = (Role.SPECIES, Role.COUNTRY, Role.AREA, Role.PART)
    given = (cell for cell in owners.cells[: year_column + 1] if heading(cell).role in roles)
    return next(given, "fleet" if all(map(names_a_gear, stocks)) else "stock")


def _lengthened(
    table: Table, shared: list[int], own: dict[str, dict[str, int]], label: str
) -> Table:
    """The shared columns, the stock, its quantities, and the unit of its catch."""
    body, header = table.body, table.header
    quantities = list(dict.fromkeys(name for columns in own.values() for name in columns))
    blocks = []
    for stock, columns in own.items():
        unit = next(
            (header.units.at(c) for name, c in columns.items() if _is(name, Role.CATCH)), ""
        )
        texts = [
            *map(body.column, shared),
            Texts.repeated(stock, len(body)),
            *(body.column(columns.get(name, len(body.columns))) for name in quantities),
            Texts.repeated(unit.strip("()[]"), len(body)),
        ]
        blocks.append(Block(body.numbers, np.full(len(body), len(texts)), texts))
    names = [*(table.names[column] for column in shared), label, *quantities, "unit"]
    year = shared.index(header.year_column or 0)
    return replace(
        table, header=Header(Row(header.row.number, names), year), body=Block.joined(blocks)
    )


def with_keys_apart(table: Table) -> Table:
    r"""Eurostat's first column, `species,unit,geo\time`, with a further column for each code."""
    first = next((column for column, name in enumerate(table.names) if "\\" in name), None)
    if first is None:
        return table
    names, keys = table.names[first].partition("\\")[0].split(","), table.texts(first)
    if any(key.count(",") != len(names) - 1 for key in keys.distinct):
        return table
    codes = zip(*(key.split(",") for key in keys.distinct), strict=True)
    apart = [Texts(one.distinct, one.codes[keys.codes]) for one in map(Texts.of, codes)]
    body = Block(table.body.numbers, table.body.lengths + len(apart), [*apart, *table.body.columns])
    header = Header(Row(table.header.row.number, [*names, *table.names]))
    return replace(table, header=header, body=body, key=len(names) + first)
