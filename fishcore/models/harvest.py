"""Harvest laws: the catch h(y, t) taken from a stock y in a unit of time."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fishcore.models.arrays import Values


class Harvest(Protocol):
    def __call__(self, stock: Values, time: Values = 0.0, /) -> Values: ...


@dataclass(frozen=True)
class NoHarvest:
    """h = 0."""

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return 0.0 * stock


@dataclass(frozen=True)
class ConstantEffort:
    """h = E y: a fixed share of the stock."""

    effort: Values

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return self.effort * stock


@dataclass(frozen=True)
class ConstantYield:
    """h = Q: a fixed quota, whatever the stock. Solvers end the catch with the last fish."""

    quota: Values

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return self.quota + 0.0 * stock


@dataclass(frozen=True)
class Sigmoid:
    """h = p y² / (q + y²): little is caught from a thin stock, and at most p from a thick one."""

    ceiling: Values
    saturation: Values

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return self.ceiling * stock**2 / (self.saturation + stock**2)


@dataclass(frozen=True)
class HockeyStick:
    """h = E y above a trigger stock; below it, effort falls in a line to zero at a limit stock."""

    effort: Values
    limit: Values
    trigger: Values

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        ramp = np.clip((stock - self.limit) / (self.trigger - self.limit), 0.0, 1.0)
        return self.effort * ramp * stock
