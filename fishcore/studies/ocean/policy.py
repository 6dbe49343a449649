"""The source's policy: quotas on the wild catch, and subsidised aquaculture to fill the gap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishcore.models.arrays import Array, Values
from fishcore.studies.ocean.model import Outlook, Path
from fishcore.studies.ocean.parameters import Policy
from fishcore.studies.ocean.regions import Region

DECADE = 10


@dataclass(frozen=True)
class Supply:
    """The fish on offer and the fish wanted, in Mt a year."""

    years: Array
    supply: Array
    demand: Array

    @property
    def shortfall(self) -> float:
        """The largest gap as a share of demand; 0 if it never reaches a twentieth of a per cent."""
        gap = float(self._gaps.max())
        return gap if gap >= 5e-4 else 0.0

    @property
    def worst_year(self) -> float | None:
        return float(self.years[self._gaps.argmax()]) if self.shortfall else None

    @property
    def _gaps(self) -> Array:
        return 1 - self.supply / np.maximum(self.demand, 1e-100)


@dataclass(frozen=True)
class Plan:
    outlook: Outlook
    policy: Policy
    regions: tuple[Region, ...]

    def quota(self, time: Values) -> Values:
        """The landings allowed from all three oceans."""
        return sum(region.quota(self.policy, time) for region in self.regions)

    @property
    def full_quota(self) -> float:
        return float(self.quota(self.policy.ramp_years))

    @cached_property
    def quotas(self) -> Array:
        return np.asarray(self.quota(self.outlook.times))

    @cached_property
    def landings(self) -> Array:
        """Under the phase-in, which slides in a line from the base year's landings to the quota."""
        return self.phased_from(self.outlook.landings[0])

    def phased_from(self, opening: float) -> Array:
        progress = np.minimum(self.outlook.times / self.policy.phase_in_years, 1.0)
        return np.asarray((1 - progress) * opening + progress * self.quotas)

    def aquaculture(self, time: Values) -> Values:
        """Production under the subsidy: each rate lasts a decade, and the last goes on."""
        rates = np.log1p(self.policy.aquaculture_growth)
        lengths = [*[DECADE] * (len(rates) - 1), np.inf]
        spent = np.clip(np.subtract.outer(time, DECADE * np.arange(len(rates))), 0, lengths)
        return self.outlook.ocean.aquaculture_level * np.exp(spent @ rates)

    def removals(self, landings: Array, time: Values) -> Values:
        """`landings`, given at the outlook's times, with their bycatch."""
        return self.outlook.ocean.bycatch_factor * np.interp(time, self.outlook.times, landings)

    def rate(self, stock: Values, time: Values) -> Values:
        """dN/dt under the phase-in."""
        return self.outlook.ocean.growth(stock) - self.removals(self.landings, time)

    def stock_under(self, landings: Array) -> Path:
        growth = self.outlook.ocean.growth
        return self.outlook.under(lambda stock, time: growth(stock) - self.removals(landings, time))

    @cached_property
    def at_once(self) -> Path:
        return self.stock_under(self.quotas)

    @cached_property
    def phased(self) -> Path:
        return self.outlook.under(self.rate)

    @property
    def landed(self) -> Array:
        """The phased landings, for as long as there is a stock."""
        return self.landings * (self.phased.stocks > 0)

    def supply(self, *, phased: bool = True, subsidised: bool = True) -> Supply:
        """Landings plus the aquaculture that counts, against the baseline's use."""
        outlook = self.outlook
        wild = self.landed if phased else self.quotas * (self.at_once.stocks > 0)
        farmed = (self.aquaculture if subsidised else outlook.ocean.aquaculture)(outlook.times)
        return Supply(outlook.years, wild + outlook.ocean.relief * farmed, outlook.use)

    @property
    def catch_up_year(self) -> float | None:
        """From when the phased policy lands more than no policy would, for good."""
        behind = np.flatnonzero(self.landed <= self.outlook.landings)
        after = behind[-1] + 1 if len(behind) else 0
        return float(self.outlook.years[after]) if after < len(self.landings) else None
