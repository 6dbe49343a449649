"""The forecast beside what happened. This is our addition."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishcore.inputs.observed import Observed
from fishcore.models.arrays import Array
from fishcore.models.demand import Recorded
from fishcore.models.fishery import Fishery
from fishcore.studies.ocean.model import Outlook, Path

CLOSE = 0.1
"""A forecast within this share of the outcome counts as right."""

COLLAPSE = 0.5
"""A catch that falls below this share of the first year's has collapsed."""


@dataclass(frozen=True)
class Comparison:
    """One quantity, in Mt a year, over the observed years from the base year on."""

    name: str
    years: Array
    forecast: Array
    observed: Array
    check: int
    """The position of the year that the text quotes."""

    @property
    def errors(self) -> Array:
        """The forecast's errors, as shares of the outcomes."""
        return self.forecast / self.observed - 1

    @property
    def right(self) -> bool:
        return bool(abs(self.errors[self.check]) <= CLOSE)

    @property
    def collapsed(self) -> bool:
        return bool(self.observed.min() < COLLAPSE * self.observed[0])


@dataclass(frozen=True)
class Hindsight:
    """`observed` must have a year after the base year."""

    outlook: Outlook
    observed: Observed
    wanted_year: int

    @cached_property
    def forecast(self) -> Outlook:
        """The baseline, run as far as the observations go."""
        return replace(self.outlook, horizon=self.observed.years[-1] - self.outlook.base_year)

    @property
    def year(self) -> int:
        """The observed year nearest the one asked for."""
        return int(self.capture.years[self.capture.check])

    @cached_property
    def capture(self) -> Comparison:
        return self._compare("Wild catch", self.forecast.landings, self.observed.capture)

    @cached_property
    def aquaculture(self) -> Comparison:
        farmed = self.forecast.ocean.aquaculture(self.forecast.times)
        return self._compare("Aquaculture", farmed, self.observed.aquaculture)

    @cached_property
    def replay(self) -> Path:
        """The model's stock, had it been made to give the catches that were really landed."""
        ocean, times = self.outlook.ocean, self.observed.years - self.outlook.base_year
        removals = Recorded(times, ocean.bycatch_factor * self.observed.capture)
        return self.forecast.under(Fishery(ocean.growth, removals))

    def _compare(self, name: str, forecast: Array, observed: Array) -> Comparison:
        later = self.observed.years >= self.outlook.base_year
        years = self.observed.years[later]
        check = int(np.abs(years - self.wanted_year).argmin())
        expected = np.interp(years, self.forecast.years, forecast)
        return Comparison(name, years, expected, observed[later], check)
