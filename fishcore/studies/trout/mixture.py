"""The source's untested advice: several species in one pond, which compete and share the anglers.

With Y the total stock and α the competition, species i follows

    dyᵢ/dt = r yᵢ (1 − (yᵢ + α (Y − yᵢ)) / Lᵢ) − h(Y) yᵢ / Y.

Anglers take the same share of every species, so fishing sets the total and not the mixture.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.integrate import solve_ivp

from fishcore.models.arrays import Array
from fishcore.studies.trout.model import HUNDRED, Pond


@dataclass(frozen=True)
class MixedPond:
    """The species of `ponds` together. A `competition` of 0 is none, and 1 is as with one's own."""

    ponds: tuple[Pond, ...]
    competition: float

    @property
    def capacities(self) -> Array:
        return np.array([pond.capacity for pond in self.ponds])

    def run(self, starts: Array, months: Array) -> Array:
        """The stocks at each of `months`, with a row for each species."""
        rate, harvest = self.ponds[0].growth.rate, self.ponds[0].harvest

        def per_fish(_month: float, logs: Array) -> Array:
            stocks = np.exp(logs)
            total = stocks.sum()
            crowding = (stocks + self.competition * (total - stocks)) / self.capacities
            return np.asarray(rate * (1 - crowding) - harvest(total) / total)

        span = months[0], months[-1]
        run = solve_ivp(per_fish, span, np.log(starts), "LSODA", months, rtol=1e-8, atol=1e-10)
        return np.asarray(np.exp(run.y))

    @property
    def unfished(self) -> Array:
        """Each species' equilibrium with no fishing. The least capacities are crowded out first."""
        alpha, capacities = min(self.competition, 1 - 1e-9), self.capacities
        largest = np.sort(capacities)[::-1]
        total = (largest.cumsum() / (1 + alpha * np.arange(len(largest)))).max()
        return np.asarray(np.maximum(capacities - alpha * total, 0) / (1 - alpha))

    @cached_property
    def whole(self) -> Pond:
        """The pond of one species that has the same equilibria as the total stock."""
        first = self.ponds[0]
        return replace(first, growth=replace(first.growth, carrying_capacity=self.unfished.sum()))

    @property
    def stocks(self) -> Array:
        """Each species in the best stable state under fishing."""
        return self.unfished * self.whole.best_stock / self.whole.capacity

    @property
    def trophy(self) -> Pond:
        """The rarest species, which is the one with the least capacity."""
        return self.ponds[int(self.capacities.argmin())]

    @property
    def trophy_stock(self) -> float:
        return float(self.stocks.min())

    @property
    def trophy_lasts(self) -> bool:
        """Whether at least one of its fish is left."""
        return HUNDRED * self.trophy_stock >= 1

    @property
    def bearable_competition(self) -> float:
        """The α below which the trophy persists: its L over the total of L, less n − 1 of its L."""
        least = self.trophy.capacity
        return float(least / (self.capacities.sum() - (len(self.ponds) - 1) * least))
