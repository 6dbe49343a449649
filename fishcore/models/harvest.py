"""Harvest laws: the catch h(y, t) taken from a stock y in a unit of time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from fishcore.models.arrays import Array, Values
from fishcore.models.growth import CAPACITY
from fishcore.models.laws import HarvestLaw, Parameter, Unit

Schedule = Callable[[Values], Values]
"""A quantity as a function of time."""


EFFORT = Parameter("effort", "Effort", "E", Unit.RATE, 1e-12, 1e6, may_be_zero=True)
QUOTA = Parameter("quota", "Quota", "h", Unit.CATCH, 1e-18, 1e24, may_be_zero=True)


class Harvest(Protocol):
    def __call__(self, stock: Values, time: Values = 0.0, /) -> Values: ...


@dataclass(frozen=True)
class NoHarvest(HarvestLaw):
    """h = 0."""

    key = "none"
    name = "no fishing"
    summary = "Below, we ask what a constant effort would do."
    tex = ""

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return 0.0 * stock


@dataclass(frozen=True)
class ConstantEffort(HarvestLaw):
    """h = E y: a fixed share of the stock."""

    key = "constant-effort"
    name = "a constant effort"
    summary = "That takes a fixed share of the stock."
    tex = "E y"
    parameters = (EFFORT,)

    effort: Values

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return self.effort * stock


@dataclass(frozen=True)
class ConstantYield(HarvestLaw):
    """h = Q: a fixed quota, whatever the stock. Solvers end the catch with the last fish."""

    key = "constant-yield"
    name = "a quota"
    summary = "That takes a fixed catch, for as long as there are fish."
    tex = "h"
    parameters = (QUOTA,)

    quota: Values

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return self.quota + 0.0 * stock


@dataclass(frozen=True)
class Sigmoid(HarvestLaw):
    """h = p y² / (q + y²): little is caught from a thin stock, and at most p from a thick one."""

    key = "sigmoid"
    name = "a sigmoid catch"
    summary = "That is small from a thin stock, and nears a ceiling from a thick one."
    tex = r"\frac{c y^2}{q + y^2}"
    parameters = (
        replace(QUOTA, key="ceiling", meaning="Ceiling on the catch", symbol="c"),
        Parameter("saturation", "Saturation", "q", Unit.STOCK_SQUARED),
    )

    ceiling: Values
    saturation: Values

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        square = stock**2
        return self.ceiling * square / (self.saturation + square)


@dataclass(frozen=True)
class HockeyStick(HarvestLaw):
    """h = E y above a trigger stock; below it, effort falls in a line to zero at a limit stock."""

    key = "hockey-stick"
    name = "a hockey-stick rule"
    summary = "Effort is full above a trigger stock, and falls in a line to nothing at a limit."
    tex = r"E y \min\left(1, \max\left(0, \frac{y - L}{U - L}\right)\right)"
    parameters = (
        EFFORT,
        Parameter(
            "limit", "Limit", "L", Unit.STOCK, may_be_zero=True, below=("trigger", CAPACITY.key)
        ),
        Parameter("trigger", "Trigger", "U", Unit.STOCK),
    )

    effort: Values
    limit: Values
    trigger: Values

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        ramp = np.clip((stock - self.limit) / (self.trigger - self.limit), 0.0, 1.0)
        return self.effort * ramp * stock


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
