"""The ocean study's table of catches: read as printed, then corrected and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fishcore.errors import InputError
from fishcore.inputs import toml, yearly
from fishcore.inputs.schema import Number, Record, Text, Versioned, Whole
from fishcore.inputs.stocks.grid import Row
from fishcore.inputs.stocks.numbers import is_number
from fishcore.inputs.stocks.years import year_of
from fishcore.models.arrays import Array

KG_PER_MEGATONNE = 1e9

_HEADINGS = {
    "Global": "global",
    "Pacific": "pacific",
    "Atlantic": "atlantic|altantic",  # The source's own spelling.
    "Indian": "indian",
}


class SplitRow(Record):
    """A year whose cells are spread over incomplete lines."""

    year: Whole
    reason: Text


class Rescale(Record):
    """Cells of one column that are out by a factor."""

    column: Literal["Global", "Pacific", "Atlantic", "Indian"]
    factor: Annotated[Number, Field(ge=1e-3, le=1e3)]
    years: tuple[Whole, ...]
    reason: Text


class Corrections(Versioned):
    split_row: tuple[SplitRow, ...] = ()
    rescale: tuple[Rescale, ...] = ()


@dataclass(frozen=True)
class CaptureTable:
    """Yearly production in million tonnes, by column."""

    years: Array
    corrected: Mapping[str, Array]
    unscaled: Mapping[str, Array]
    """As printed, once any split row is joined."""
    corrections: Corrections

    @property
    def world(self) -> Array:
        return self.corrected["Global"]

    def until(self, year: int) -> "CaptureTable":
        """The rows up to and including `year`."""
        kept = self.years <= year
        corrected, unscaled = (
            {name: masses[kept] for name, masses in columns.items()}
            for columns in (self.corrected, self.unscaled)
        )
        return CaptureTable(self.years[kept], corrected, unscaled, self.corrections)

    def cells(self) -> dict[tuple[str, int], float]:
        """Every corrected value, by column and year."""
        return {
            (name, int(year)): float(mass)
            for name, masses in self.corrected.items()
            for year, mass in zip(self.years, masses, strict=True)
        }


def read(folder: Path) -> CaptureTable:
    """`table.csv` in `folder`, with the `corrections.toml` beside it applied."""
    listing = folder / "corrections.toml"
    corrections = toml.load(listing, Corrections)
    sheet = yearly.read(folder / "table.csv", _HEADINGS)
    for split in corrections.split_row:
        sheet = _joined(sheet, split.year)
    years, masses = sheet.masses(least=1e5, most=1e13, unit="kilograms")
    unscaled = dict(zip(sheet.names, masses.T / KG_PER_MEGATONNE, strict=True))
    corrected, done = dict(unscaled), set[tuple[str, int]]()
    for position, rescale in enumerate(corrections.rescale, start=1):
        for year in rescale.years:
            if year not in years or (rescale.column, year) in done:
                cause = "is corrected twice" if year in years else "is not in table.csv"
                raise InputError.at(listing, f"rescale[{position}].years", f"{year} {cause}")
            done.add((rescale.column, year))
        factors = np.where(np.isin(years, rescale.years), rescale.factor, 1.0)
        corrected[rescale.column] = factors * corrected[rescale.column]
    return CaptureTable(years, corrected, unscaled, corrections)


def _joined(sheet: yearly.Sheet, year: int) -> yearly.Sheet:
    """Join the incomplete lines that are labelled `year`, the year before, or nothing."""
    pieces = [
        row
        for row in sheet.rows
        if not all(row.cells) and (not row.at(0) or year_of(row.at(0)) in (year - 1, year))
    ]
    if not pieces:
        return sheet
    cells = [str(year)]
    for column, name in enumerate(sheet.names, start=1):
        found = [row.at(column) for row in pieces if row.at(column)]
        if len(found) != 1:
            cause = f"the split row of {year} must have one value here, and has {len(found)}"
            raise sheet.grid.error(f"row {pieces[0].number}, column {name}", cause)
        cells.append(found[0] if is_number(found[0]) else found[0].split()[-1])
    whole = [row for row in sheet.rows if row not in pieces]
    return replace(sheet, rows=[*whole, Row(pieces[0].number, cells)])
