"""What the world later caught and farmed: a few cited FAO figures, or a user's whole series."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fishcore.inputs import toml, yearly
from fishcore.inputs.schema import ConflictError, Number, Record, Share, Versioned, Whole
from fishcore.models.arrays import Array

FIGURES = "fao_figures.toml"
SERIES = "fao_world_production.csv"

_HEADINGS = {"capture_tonnes": "capturetonnes", "aquaculture_tonnes": "aquaculturetonnes"}

Megatonnes = Annotated[Number, Field(ge=1e-3, le=1e4)]


class Production(Record):
    year: Whole
    capture: Megatonnes
    aquaculture: Megatonnes


class Sustainable(Record):
    year: Whole
    share: Share


class Figures(Versioned):
    production: tuple[Production, ...]
    sustainable: tuple[Sustainable, ...]

    @model_validator(mode="after")
    def _are_in_order(self) -> Self:
        _check_years("production", [entry.year for entry in self.production])
        _check_years("sustainable", [entry.year for entry in self.sustainable])
        return self


def _check_years(key: str, years: Sequence[int]) -> None:
    if len(years) < 2 or any(early >= late for early, late in pairwise(years)):
        raise ConflictError(key, "needs at least two years, each later than the one before")


@dataclass(frozen=True)
class Observed:
    """World production in million tonnes a year, and the share of stocks fished sustainably."""

    years: Array
    capture: Array
    aquaculture: Array
    sustainable: tuple[Sustainable, ...]
    whole_series: bool
    """Whether production is from the user's file rather than the cited figures."""


def read(folder: Path) -> Observed:
    """The figures in `folder`, with production from the whole series if that is there too."""
    figures = toml.load(folder / FIGURES, Figures)
    if not (folder / SERIES).exists():
        rows = [(entry.year, entry.capture, entry.aquaculture) for entry in figures.production]
        years, capture, aquaculture = np.array(rows).T
        return Observed(years, capture, aquaculture, figures.sustainable, whole_series=False)
    sheet = yearly.read(folder / SERIES, _HEADINGS)
    years, tonnes = sheet.masses(least=1e3, most=1e10, unit="tonnes")
    capture, aquaculture = tonnes.T / 1e6
    return Observed(years, capture, aquaculture, figures.sustainable, whole_series=True)
