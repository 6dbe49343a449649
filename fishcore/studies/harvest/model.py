"""A logistic stock under constant effort and under a quota, and after a shock, in closed form."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishcore.dynamics.equilibria import Equilibrium, Stability
from fishcore.dynamics.solvers import solve
from fishcore.models import growth
from fishcore.models.arrays import Array, Values
from fishcore.models.fishery import Fishery
from fishcore.models.growth import Logistic
from fishcore.models.harvest import ConstantEffort, ConstantYield
from fishcore.studies.harvest.parameters import Parameters

RECOVERED = 0.9
"""A stock has recovered when it has regained this share of its loss."""


@dataclass(frozen=True)
class Stock:
    law: growth.Logistic

    @property
    def msy(self) -> float:
        """r K / 4."""
        return float(growth.msy(self.law))

    @property
    def msy_effort(self) -> float:
        """r / 2."""
        return float(growth.msy_effort(self.law))

    def under_effort(self, effort: Values) -> Fishery:
        return Fishery(self.law, ConstantEffort(effort))

    def under_quota(self, quota: Values) -> Fishery:
        return Fishery(self.law, ConstantYield(quota))

    def effort_equilibria(self, effort: float) -> tuple[Equilibrium, ...]:
        """Zero, and K (1 − E/r) while E < r."""
        if effort >= self.law.rate:
            return (Equilibrium(0.0, Stability.STABLE),)
        held = self.law.carrying_capacity * (1 - effort / self.law.rate)
        return Equilibrium(0.0, Stability.UNSTABLE), Equilibrium(held, Stability.STABLE)

    def quota_equilibria(self, quota: float) -> tuple[Equilibrium, ...]:
        """K/2 ∓ √(K²/4 − hK/r): two below the MSY, one at it, and none above."""
        half = self.law.msy_stock
        if math.isclose(quota, self.msy, rel_tol=1e-12):
            return (Equilibrium(half, Stability.SEMI_STABLE),)
        if quota > self.msy:
            return ()
        upper = half * (1 + math.sqrt(1 - quota / self.msy))
        lower = half**2 * quota / self.msy / upper  # From their product, to keep its digits.
        return Equilibrium(lower, Stability.UNSTABLE), Equilibrium(upper, Stability.STABLE)

    def bearable_quota(self, start: float) -> float:
        """The quota above which a stock that starts at `start` is exhausted."""
        return float(self.law(min(start, self.law.msy_stock)))

    def years_to_extinction(self, quota: float, start: float) -> float | None:
        """The integral of dy / −f(y) from 0 to `start`, or None if the stock survives."""
        scale, half = self.law.carrying_capacity / self.law.rate, self.law.msy_stock
        match [point.stock for point in self.quota_equilibria(quota)]:
            case []:
                width = half * math.sqrt(quota / self.msy - 1)
                angle = math.atan2(start * width, width**2 + half * (half - start))
                return float(scale / width * angle)
            case [_] if start < half:
                return float(scale * start / (half * (half - start)))
            case [lower, upper] if start < lower:
                logarithm = math.log1p(-start / upper) - math.log1p(-start / lower)
                return float(scale / (upper - lower) * logarithm)
        return None if start else 0.0


@dataclass(frozen=True)
class Shock:
    """A stock in equilibrium at a sustainable `catch` loses the share `loss` at time zero."""

    stock: Stock
    catch: float
    loss: float

    @property
    def before(self) -> float:
        """The stable stock, which is the same under both strategies."""
        return self.stock.quota_equilibria(self.catch)[-1].stock

    @property
    def after(self) -> float:
        return self.before * (1 - self.loss)

    @property
    def effort(self) -> float:
        """The lower of the two efforts that yield `catch`."""
        return self.catch / self.before

    @property
    def tipping_stock(self) -> float:
        return self.stock.quota_equilibria(self.catch)[0].stock

    @property
    def bearable_loss(self) -> float:
        """The largest loss that the quota survives, 1 − y₁/y₂. Constant effort survives any."""
        return 1 - self.tipping_stock / self.before

    @property
    def strategies(self) -> dict[str, Fishery]:
        return {
            "Constant effort": self.stock.under_effort(self.effort),
            "Quota": self.stock.under_quota(self.catch),
        }

    def paths(self, times: Array) -> dict[str, Array]:
        return {name: solve(law, self.after, times) for name, law in self.strategies.items()}

    def catches(self, times: Array) -> dict[str, Array]:
        return {
            name: np.where(path > 0, self.strategies[name].harvest(path), 0.0)
            for name, path in self.paths(times).items()
        }

    @property
    def years_to_extinction(self) -> float | None:
        """Under the quota."""
        return self.stock.years_to_extinction(self.catch, self.after)

    @property
    def effort_recovery_years(self) -> float:
        return self._recovery_years(0.0)

    @property
    def quota_recovery_years(self) -> float | None:
        """None if the stock dies out, or is left exactly at its tipping point."""
        if self.loss > 0 and self.after <= self.tipping_stock:
            return None
        return self._recovery_years(self.tipping_stock)

    def _recovery_years(self, floor: float) -> float:
        """Above its lower equilibrium y₁, either stock is logistic at the rate r (y₂ − y₁)/K."""
        if self.loss == 0:
            return 0.0
        goal = self.after + RECOVERED * (self.before - self.after)
        odds_ratio = (goal - floor) / (self.after - floor) / (1 - RECOVERED)
        rate = self.stock.law.rate * (self.before - floor) / self.stock.law.carrying_capacity
        return float(np.log(odds_ratio) / rate)


@dataclass(frozen=True)
class Experiments:
    """The two strategies on one illustrative stock."""

    parameters: Parameters

    @cached_property
    def stock(self) -> Stock:
        return Stock(Logistic(self.parameters.growth_rate, self.parameters.carrying_capacity))

    @cached_property
    def shock(self) -> Shock:
        """The shock at the catch wanted, or at the MSY if that catch cannot be sustained."""
        return Shock(self.stock, min(self.parameters.quota, self.stock.msy), self.parameters.shock)
