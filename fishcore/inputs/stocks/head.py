"""Find the header among the top rows of a grid, and join the rows of a stacked one."""

import re
from dataclasses import replace

from fishcore.inputs.stocks.cells import is_number, period_label, year_label, year_of
from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.decode import MOST_TITLE_ROWS, Row
from fishcore.inputs.stocks.flags import is_value
from fishcore.inputs.stocks.headers import Role, heading, is_money, timed_by
from fishcore.inputs.stocks.table import Header, columns_named
from fishcore.inputs.stocks.units import is_unit

_NO_NAME = re.compile(r"|X|Unnamed: \d+|\.\.\.\d+")
"""A blank heading, and what R and pandas put in its place."""
_MOST_TIERS = 8


def find_header(rows: list[Row], year_name: str | None) -> Header | None:
    """The likeliest header above the first row of data."""
    found: list[tuple[tuple[bool, int], Header]] = []
    for position, row in enumerate(rows[:MOST_TITLE_ROWS]):
        comment = row.cells[0].startswith("#")
        if not comment and any(is_data(row, header) for _, header in found):
            break
        below = rows[position + 1 : position + 20]
        if header := _as_header(_uncommented(row) if comment else row, year_name, below):
            found.append(((not comment, len(header.roles)), header))
    return max(found, key=lambda scored: scored[0])[1] if found else None


def _uncommented(row: Row) -> Row:
    first = row.cells[0].lstrip("# ")
    return Row(row.number, [first, *row.cells[1:]])


def _as_header(row: Row, year_name: str | None, below: list[Row]) -> Header | None:
    years = [year for year in map(period_label, row.cells) if year]
    if len(years) >= 3 and max(years) - min(years) <= 5 * len(years):
        others = (cell for cell in row.filled if not period_label(cell))
        return None if any(map(is_number, others)) else Header(row)
    if years or len(row.filled) < 2:
        return None
    named = columns_named(row.cells, year_name) if year_name else []
    usual = [column for column, name in enumerate(row.cells) if heading(name).role is Role.YEAR]
    columns = named or sorted(
        usual, key=lambda c: (not any(other.at(c) for other in below), heading(row.cells[c]).rank)
    )
    return Header(row, columns[0]) if columns else None


def find_unnamed_years(rows: list[Row]) -> Header | None:
    """A header that has no usual name for the years, but stands above a column of them."""
    top = [row for row in rows[:MOST_TITLE_ROWS] if not row.cells[0].startswith("#")]
    for position, row in enumerate(top[1:], start=1):
        if len(row.cells) < 2 or sum(bool(is_value(c) or year_of(c)) for c in row.cells) < 2:
            continue
        names = top[position - 1]
        if position > 1 and all(map(is_unit, names.filled)) and len(top[position - 2].filled) > 1:
            names = top[position - 2]
        if any(map(period_label, names.cells)):
            return None
        if len(names.cells) == len(row.cells) - 1:  # R writes no heading above its row names.
            names = Row(names.number, ["", *names.cells])
        for column, name in enumerate(names.cells):
            first = [year_of(other.at(column)) or 0 for other in top[position : position + 2]]
            if min(first) > 1700 and max(first) < 2200 and _may_head_years(name):
                return Header(names, column)
        return None
    return None


def _may_head_years(name: str) -> bool:
    monthly = heading(name).role is Role.PERIOD
    return monthly or bool(_NO_NAME.fullmatch(name)) or timed_by(name) is not None


def is_data(row: Row, header: Header) -> bool:
    if header.year_column is None:
        return any(map(is_value, row.cells))
    dated = year_of(row.at(header.year_column)) is not None
    return dated and any(map(is_value, row.cells))


def stacked(rows: list[Row], header: Header, choices: Choices) -> Header:
    """`header` with its row of units, and with the names that the rows around it complete."""
    position = next(p for p, row in enumerate(rows) if row.number == header.row.number)
    following = [r for r in rows[position + 1 : position + 50] if not r.cells[0].startswith("#")]
    lower = _wordy(following[:_MOST_TIERS], header)
    if header.year_column is None:
        return replace(header, units=lower[0]) if lower else header
    data = following[len(lower) :]
    units = next((row for row in lower if _gives_units(row, header.year_column)), None)
    upper = _wordy([r for r in rows[:position][::-1][:_MOST_TIERS] if _is_tier(r)], header)
    upper = [row for row in upper if rows[position - 1 - upper.index(row)] is row][::-1]
    others = [row for row in (*upper, *lower) if row is not units and _is_tier(row)]
    width = max(len(row.cells) for row in (header.row, *others))
    unclear = _unclear(header, width, data, others, choices)
    if not any(row.at(column) for row in others for column in unclear):
        return replace(header, units=units or lower[0]) if lower else header
    named = {c for name in choices.value_columns for c in columns_named(header.row.cells, name)}
    beneath = [row for row in others if row.number > header.row.number]
    unclear += [c for row in beneath for c, cell in enumerate(row.cells) if cell and c not in named]
    tiers = _merged(sorted([header.row, *others]), width, header.year_column)
    names = [
        " ".join(dict.fromkeys(filter(None, (tier.cells[column] for tier in tiers))))
        if column in unclear and column != header.year_column
        else header.row.at(column)
        for column in range(width)
    ]
    return Header(Row(header.row.number, names), header.year_column, units or Row(0, []), tiers)


def _wordy(rows: list[Row], header: Header) -> list[Row]:
    """The first of `rows` that hold names or units, and no data."""
    found: list[Row] = []
    for row in rows:
        numbers = [column for column, cell in enumerate(row.cells) if is_value(cell)]
        if header.year_column is None:
            unlike_data = not numbers and not found and _subdivides(row, header)
        else:  # Areas 4, 6 and 7 may be the lower names under one that spans them.
            year = row.at(header.year_column)
            spanned = not year and sum(not header.row.at(column) for column in numbers) > 1
            unlike_data = year_of(year) is None and (not numbers or spanned)
        if not unlike_data or row.cells == header.row.cells:
            break
        found.append(row)
    return found


def _subdivides(row: Row, header: Header) -> bool:
    """Whether a row says what stands under each year, as `Quantity` and `Value` do."""
    below = [row.at(c) for c, name in enumerate(header.row.cells) if year_label(name)]
    return all(re.search(r"[^\W\d_]{3}", cell) or is_unit(cell) for cell in below)


def _is_tier(row: Row) -> bool:
    return any(row.cells[1:]) and not row.cells[0].startswith("#")


def _gives_units(row: Row, year_column: int) -> bool:
    cells = [cell for column, cell in enumerate(row.cells) if cell and column != year_column]
    units = [cell for cell in cells if is_unit(cell) or (is_money(cell) and len(cell) < 9)]
    return heading(row.cells[0]).role is Role.UNIT or 0 < len(cells) <= 2 * len(units)


def _unclear(
    header: Header, width: int, data: list[Row], others: list[Row], choices: Choices
) -> list[int]:
    """The columns of numbers that one row of names does not describe."""
    names = [header.row.at(column) for column in range(width)]
    counted = [
        column
        for column, name in enumerate(names)
        if column != header.year_column
        and heading(name).role not in (Role.YEAR, Role.STATUS)
        and (name or (column > 0 and any(is_value(row.at(column)) for row in data)))
    ]
    said = {heading(cell).role for row in others for cell in row.cells[1:] if len(cell) < 30}
    elsewhere = Role.CATCH in said and not header.roles & {Role.CATCH, Role.INDEX}
    asked = filter(None, (*choices.value_columns, choices.stock))
    if elsewhere and not any(columns_named(names, name) for name in asked):
        return counted
    blank = [c for c in counted if not names[c]]
    spanning = [c - 1 for c in blank if any(r.at(c - 1) and r > header.row for r in others)]
    return [c for c in counted if c in blank + spanning or names.count(names[c]) > 1]


def _merged(tiers: list[Row], width: int, year_column: int) -> tuple[Row, ...]:
    """The tiers, with a name repeated over the blanks to its right that have names below them."""
    filled = [Row(tier.number, [tier.at(column) for column in range(width)]) for tier in tiers]
    for level, tier in enumerate(filled[:-1]):
        for column in range(year_column + 2, width):
            starts_anew = any(above.at(column) for above in tiers[:level])
            if not tier.cells[column] and not starts_anew and tiers[level + 1].at(column):
                tier.cells[column] = tier.cells[column - 1]
    return tuple(filled)
