"""The source's model, dy/dt = −r y (1 − y/T)(1 − y/K) − E y, its experiments and its rules."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from numbers import Real

import numpy as np

from fishcore.dynamics.equilibria import Equilibrium, Stability
from fishcore.dynamics.solvers import euler, march, solve, time_grid, time_to_reach
from fishcore.errors import InputError
from fishcore.formatting import number
from fishcore.models import growth
from fishcore.models.arrays import Array, Values
from fishcore.models.fishery import Fishery
from fishcore.models.growth import Threshold
from fishcore.models.harvest import ConstantEffort
from fishcore.studies.chinook.parameters import Parameters, Population

_YEARLY, _MONTHLY = 12, 1

_NUDGE = 1 / 30
"""How far beside an equilibrium a run starts. The source starts at 290 and 310 beside 300."""


@dataclass(frozen=True)
class Stock:
    """A population with a threshold, fished at constant effort."""

    law: growth.Threshold

    @classmethod
    def of(cls, population: Population) -> "Stock":
        rate, capacity = population.growth_rate, population.carrying_capacity
        return cls(growth.Threshold(rate, capacity, population.threshold))

    def fished(self, effort: Values) -> Fishery:
        return Fishery(self.law, ConstantEffort(effort))

    @property
    def fold_effort(self) -> float:
        """E_sm = r (K − T)² / (4 K T), above which no stock persists."""
        k, t = self.law.carrying_capacity, self.law.threshold
        return float(self.law.rate * (k - t) ** 2 / (4 * k * t))

    @property
    def fold_stock(self) -> float:
        """y_sm = (K + T) / 2, where the two equilibria meet."""
        return float(self.law.carrying_capacity + self.law.threshold) / 2

    @property
    def fold_yield(self) -> float:
        """Y_sm = E_sm y_sm."""
        return self.fold_effort * self.fold_stock

    @property
    def msy_effort(self) -> float:
        """E_m, the effort with the largest sustainable yield."""
        return float(growth.msy_effort(self.law))

    @property
    def msy_stock(self) -> float:
        """y_K at E_m."""
        return float(self.law.msy_stock)

    @property
    def msy_threshold(self) -> float:
        """y_T at E_m. The two equilibria always lie evenly about y_sm."""
        return 2 * self.fold_stock - self.msy_stock

    @property
    def msy(self) -> float:
        """Y_m = E_m y_K."""
        return float(growth.msy(self.law))

    @property
    def margin(self) -> float:
        """How far E_m lies below E_sm, as a share of E_sm."""
        return 1 - self.msy_effort / self.fold_effort

    def equilibria(self, effort: float) -> tuple[Equilibrium, ...]:
        """Zero, and y_T and y_K = y_sm ∓ (K − T)/2 · √(1 − E/E_sm) where they exist."""
        extinct = Equilibrium(0.0, Stability.STABLE)
        if math.isclose(effort, self.fold_effort, rel_tol=1e-12):
            return extinct, Equilibrium(self.fold_stock, Stability.SEMI_STABLE)
        if effort > self.fold_effort:
            return (extinct,)
        spread = (self.fold_stock - self.law.threshold) * math.sqrt(1 - effort / self.fold_effort)
        return (
            extinct,
            Equilibrium(self.fold_stock - spread, Stability.UNSTABLE),
            Equilibrium(self.fold_stock + spread, Stability.STABLE),
        )

    def destination(self, start: float, effort: float) -> float:
        """Where the stock settles: at y_K from above y_T, and at zero from below."""
        _, *positive = (point.stock for point in self.equilibria(effort))
        if positive and math.isclose(start, positive[0], rel_tol=1e-12):
            return positive[0]
        return positive[-1] if positive and start > positive[0] else 0.0


@dataclass(frozen=True)
class Run:
    """A stock fished at `effort` for `duration` years, from each of `starts`."""

    stock: Stock
    effort: float
    starts: tuple[float, ...]
    duration: float

    @property
    def times(self) -> Array:
        return np.linspace(0.0, self.duration, 121)

    @cached_property
    def paths(self) -> list[Array]:
        return self._solved(self.times)

    @property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        return self.stock.equilibria(self.effort)

    @property
    def destinations(self) -> list[float]:
        return [self.stock.destination(start, self.effort) for start in self.starts]

    def euler_paths(self, step: float) -> tuple[Array, Array]:
        """The times of Euler's method, and its stocks with one row for each start."""
        times, fishery = time_grid(self.duration, step), self.stock.fished(self.effort)
        return times, np.array([march(fishery, start, times, euler) for start in self.starts])

    def euler_error(self, step: float) -> float:
        """The widest gap, in fish, between Euler's method and the adaptive solver."""
        times, paths = self.euler_paths(step)
        return float(np.abs(paths - self._solved(times)).max())

    def years_until(self, level: float) -> float | None:
        """When the first start is down to `level`, within the run or after it; None if never."""
        if self.starts[0] <= level:
            return 0.0
        if self.destinations[0] >= level:
            return None
        fishery = self.stock.fished(self.effort)
        return time_to_reach(fishery, self.starts[0], level, 1e9 / self.stock.fold_effort)

    def _solved(self, times: Array) -> list[Array]:
        return [solve(self.stock.fished(self.effort), start, times) for start in self.starts]


class Action(StrEnum):
    CLOSE = "close"
    FISH = "fish"
    BOOST = "boost"


@dataclass(frozen=True, kw_only=True)
class Advice:
    """What to do until the next census."""

    action: Action
    effort: float
    """The most effort to allow, per year. The catch per year is this times the stock."""
    months_to_census: int
    """The longest wait before the stock is counted again."""
    reason: str
    """The advice and its grounds, for people to read. Its wording may change."""


def advise(
    census: float,
    *,
    growth_rate: float,
    carrying_capacity: float,
    threshold: float,
    boost: bool = False,
) -> Advice:
    """What Steinworth, Wang and Zhang (2010) advise for a stock counted at `census`.

    The stock follows dy/dt = −r y (1 − y/T)(1 − y/K) − E y, with r per year, and with the census,
    K and T in any one unit. The fishery closes at or below y_T, the threshold of a stock fished at
    E_m, the effort of the largest sustainable yield. Above y_T it may fish at E_m.

    `boost` asks for a short spell of more effort. It is granted, halfway from E_m to the effort
    that collapses the stock, only while the census is above the level at which E_m holds it.

    These rules take the parameters as exact, and leave no margin for error or for bad years.
    Raises ValueError unless all numbers are finite, census ≥ 0, r > 0 and 0 < T < K.

    >>> advice = advise(2833, growth_rate=1.05, carrying_capacity=4866, threshold=1043)
    >>> str(advice.action), round(advice.effort, 3), advice.months_to_census
    ('fish', 0.705, 12)
    """
    law = Threshold(
        _amount("growth_rate", growth_rate),
        _amount("carrying_capacity", carrying_capacity),
        _amount("threshold", threshold),
    )
    if law.threshold >= law.carrying_capacity:
        raise InputError(f"threshold must be below carrying_capacity (found {threshold})")
    return Rules(Stock(law)).advise(_amount("census", census, zero_allowed=True), boost=boost)


@dataclass(frozen=True)
class Rules:
    """The rules for one stock."""

    stock: Stock

    @property
    def boost_effort(self) -> float:
        return (self.stock.msy_effort + self.stock.fold_effort) / 2

    def effort(self, census: Values) -> Values:
        """The effort allowed without a boost, for a census or an array of them."""
        return np.where(census > self.stock.msy_threshold, self.stock.msy_effort, 0.0)

    def advise(self, census: float, *, boost: bool = False) -> Advice:
        effort, stock = float(self.effort(census)), self.stock
        if effort == 0:
            reason = f"Close the fishery until the stock is above {number(stock.msy_threshold)}."
            if census <= stock.law.threshold:
                reason = (
                    "Close the fishery. The stock is not above its natural threshold of "
                    f"{number(stock.law.threshold)}, so in the model it cannot recover unaided."
                )
            return Advice(action=Action.CLOSE, effort=0.0, months_to_census=_YEARLY, reason=reason)
        if boost and census > stock.msy_stock:
            effort = self.boost_effort
            reason = (
                f"Fish at up to {number(effort)} per year, count monthly, and return to "
                f"{number(stock.msy_effort)} once the stock is down to {number(stock.msy_stock)}."
            )
            return Advice(
                action=Action.BOOST, effort=effort, months_to_census=_MONTHLY, reason=reason
            )
        reason = (
            f"Fish at up to {number(effort)} per year, count yearly, and close if the stock "
            f"falls to {number(stock.msy_threshold)}."
        )
        if boost:
            reason += f" A boost needs a stock above {number(stock.msy_stock)}."
        return Advice(action=Action.FISH, effort=effort, months_to_census=_YEARLY, reason=reason)


def _amount(name: str, value: object, *, zero_allowed: bool = False) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number (found {value!r})")
    if value < 0 or (value == 0 and not zero_allowed):
        least = "zero or more" if zero_allowed else "above zero"
        raise InputError(f"{name} must be {least} (found {value})")
    return float(value)


@dataclass(frozen=True)
class Experiments:
    """The source's experiments, on its example stock and on the salmon."""

    parameters: Parameters

    @cached_property
    def salmon(self) -> Stock:
        return Stock.of(self.parameters.salmon)

    @cached_property
    def example(self) -> Stock:
        return Stock.of(self.parameters.example)

    @property
    def rules(self) -> Rules:
        return Rules(self.salmon)

    @cached_property
    def example_unfished(self) -> Run:
        """Figure 3a."""
        return self._example_run(0.0, self.parameters.example.starts)

    @cached_property
    def example_fished(self) -> Run:
        """Figure 3b."""
        return self._example_run(self.parameters.example.effort, self.parameters.example.starts)

    @cached_property
    def example_near_threshold(self) -> Run:
        """Figure 3c: starts at and beside y_T, or beside y_sm if the effort leaves no y_T."""
        effort = self.parameters.example.effort
        _, *positive = self.example.equilibria(effort)
        centre = positive[0].stock if positive else self.example.fold_stock
        return self._example_run(effort, (centre * (1 + _NUDGE), centre, centre * (1 - _NUDGE)))

    @cached_property
    def example_at_fold(self) -> Run:
        """Figure 4a, a long run because the stock barely moves near the fold."""
        centre = self.example.fold_stock
        starts = (centre * (1 + _NUDGE), centre * (1 - _NUDGE))
        return self._example_run(self.example.fold_effort, starts, stretch=6)

    @cached_property
    def example_overfished(self) -> Run:
        """Figure 4b."""
        example = self.parameters.example
        return self._example_run(example.heavy_effort, example.starts, stretch=2)

    @cached_property
    def salmon_unfished(self) -> Run:
        """Figure 5."""
        return self._salmon_run(0.0, self.parameters.salmon.initial_stock)

    @cached_property
    def salmon_at_msy(self) -> Run:
        """Figure 6."""
        return self._salmon_run(self.salmon.msy_effort, self.parameters.salmon.initial_stock)

    @cached_property
    def salmon_historical(self) -> Run:
        """Figure 7, which starts at the carrying capacity."""
        salmon = self.parameters.salmon
        return self._salmon_run(salmon.historical_effort, salmon.carrying_capacity)

    def _example_run(self, effort: float, starts: tuple[float, ...], stretch: int = 1) -> Run:
        return Run(self.example, effort, starts, stretch * self.parameters.example.duration)

    def _salmon_run(self, effort: float, start: float) -> Run:
        return Run(self.salmon, effort, (start,), self.parameters.salmon.duration)
