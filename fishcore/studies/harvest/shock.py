"""What a sudden loss of fish does to the two strategies when both were taking the same yield."""

from dataclasses import dataclass

import numpy as np

from fishcore.dynamics.adaptive import solve
from fishcore.models.arrays import Array
from fishcore.models.fishery import Fishery
from fishcore.studies.harvest.stock import Stock

RECOVERED = 0.9
"""A stock has recovered when it has regained this share of its loss."""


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
