"""A fishery whose growth and fishing rise and fall through the year. Time is in months."""

from dataclasses import dataclass

import numpy as np

from fishcore.models.arrays import Values
from fishcore.models.fishery import Fishery

YEAR = 12


@dataclass(frozen=True)
class Season:
    """The factor 1 + A cos(2π (t − peak) / 12), whose mean over a year is 1."""

    amplitude: float
    peak: float

    def __call__(self, time: Values) -> Values:
        return 1 + self.amplitude * np.cos(2 * np.pi * (time - self.peak) / YEAR)


@dataclass(frozen=True)
class SeasonalFishery:
    """dy/dt = s_g g(y) − s_h h(y), with each season s read at the date `opening` + t."""

    fishery: Fishery
    growing: Season
    fishing: Season
    opening: Values = 0.0

    def harvest(self, stock: Values, time: Values) -> Values:
        return self.fishing(self.opening + time) * self.fishery.harvest(stock, time)

    def __call__(self, stock: Values, time: Values) -> Values:
        growth = self.growing(self.opening + time) * self.fishery.growth(stock)
        return growth - self.harvest(stock, time)
