"""A logistic stock under constant effort and under a quota, in closed form."""

import math
from dataclasses import dataclass

from fishcore.dynamics.equilibria import Equilibrium, Stability
from fishcore.models import growth
from fishcore.models.arrays import Values
from fishcore.models.fishery import Fishery
from fishcore.models.harvest import ConstantEffort, ConstantYield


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
