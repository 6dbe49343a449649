"""The reference points of dy/dt = −r y (1 − y/T)(1 − y/K) − E y, in closed form."""

import math
from dataclasses import dataclass

from fishcore.dynamics.equilibria import Equilibrium, Stability
from fishcore.models import growth
from fishcore.models.arrays import Values
from fishcore.models.fishery import Fishery
from fishcore.models.harvest import ConstantEffort
from fishcore.studies.chinook.parameters import Population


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
