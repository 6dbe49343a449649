"""Harvest laws that follow the calendar: a recorded series, and catch driven by demand."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fishcore.models.arrays import Array, Values
from fishcore.models.harvest import Harvest

Schedule = Callable[[Values], Values]
"""A quantity as a function of time."""


@dataclass(frozen=True)
class Trend:
    """x(t) = x₀ exp(b t)."""

    level: Values
    rate: Values

    def __call__(self, time: Values) -> Values:
        return self.level * np.exp(self.rate * time)


@dataclass(frozen=True)
class Recorded:
    """h = C(t): a series of catches, joined by straight lines and held level beyond its ends."""

    times: Array
    catches: Array

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return np.interp(time, self.times, self.catches) + 0.0 * stock


@dataclass(frozen=True)
class DemandDriven:
    """h = D(t) y²: demand, times the stock, times a catchability that is the stock again."""

    demand: Schedule

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return self.demand(time) * stock**2


@dataclass(frozen=True)
class NetOfFarming:
    """h = β max(u(y, t) − a(t), 0): the use u that farms do not meet, with its bycatch.

    The floor keeps a surplus of farmed fish from being added to the wild stock.
    """

    use: Harvest
    farmed: Schedule
    bycatch_factor: Values

    def unmet(self, stock: Values, time: Values) -> Values:
        """u − a, which is negative where farms produce more than is used."""
        return self.use(stock, time) - self.farmed(time)

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return self.bycatch_factor * np.maximum(self.unmet(stock, time), 0.0)
