"""Where a column gives each row's unit: keep the rows whose catch is in one unit."""

from dataclasses import replace

import numpy as np

from fishcore.formatting import quoted, some
from fishcore.inputs.stocks.column import Column, has_numbers
from fishcore.inputs.stocks.headers import is_money
from fishcore.inputs.stocks.notes import amount, option
from fishcore.inputs.stocks.roles import Measure, Roles
from fishcore.inputs.stocks.units import same_unit, units_meant


def in_one_unit(found: Roles, wanted: str | None, notes: list[str]) -> tuple[Roles, str]:
    """The columns without the rows that have the catch in another unit, and the unit kept."""
    table = found.catches[0].table
    if not table.unit_columns:
        return found, ""
    column = table.unit_columns[0]
    rows = np.concatenate([catch.rows for catch in found.catches])
    units = table.texts(column, rows)
    if len(units.distinct) > 1:
        valued = np.concatenate([c.texts.where(lambda t: has_numbers([t])) for c in found.catches])
        present = units.take(np.flatnonzero(valued)).distinct or units.distinct[:1]
    else:
        present = units.distinct
    if not any(present):
        return found, ""
    spelt = list({same_unit(unit): unit for unit in reversed(present)}.values())[::-1]
    choice = some(map(quoted, spelt))
    kept = units_meant(wanted, spelt) if wanted else [unit for unit in spelt if not is_money(unit)]
    if not kept:
        cause = (
            f"this stock has no rows in {quoted(wanted)}, only in {choice}; check --unit"
            if wanted
            else f"the values are money ({choice}), and no catch; download the quantities instead"
        )
        raise table.row_error(rows[0], cause)
    if len(kept) > 1:
        named = next(unit for unit in kept if unit)
        raise table.row_error(
            rows[units.where(kept[1].__eq__).argmax()],
            f"mixed units: {choice}; convert them to one, or keep the rows of one, as with "
            + option("--unit", named),
            table.names[column],
        )
    if len(spelt) == 1:
        return found, kept[0]
    catch = np.concatenate([catch.roughly for catch in found.catches])
    plain = units.rewritten(same_unit)
    others = {unit: plain.where(same_unit(unit).__eq__) for unit in spelt if unit != kept[0]}
    amounts = some(f"{amount(catch[own])} in {quoted(unit)}" for unit, own in others.items())
    notes.append(f"Only the rows in {quoted(kept[0])} were read, and not the {amounts}.")
    unwanted = rows[np.logical_or.reduce(list(others.values()))]

    def narrowed(own: Column) -> Column:
        return own.only(~np.isin(own.rows, unwanted)) if own.table is table else own

    measures = [Measure(narrowed(m.index), m.errors and narrowed(m.errors)) for m in found.measures]
    catches = list(map(narrowed, found.catches))
    effort = found.effort and narrowed(found.effort)
    return replace(found, catches=catches, measures=measures, effort=effort), kept[0]
