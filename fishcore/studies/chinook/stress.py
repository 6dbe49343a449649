"""Our addition: the source's advice under noise, parameter error and other readings of its data."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishcore.dynamics.risk import Ensemble, Estimate, largest_safe, simulate
from fishcore.inputs.risk import RiskSettings
from fishcore.models.arrays import Array, Values
from fishcore.models.harvest import ConstantEffort
from fishcore.studies.chinook import counts
from fishcore.studies.chinook.rules import Rules
from fishcore.studies.chinook.stock import Stock

_UP_TO_MSY = np.array([0, 0.25, 0.4, 0.5, 0.575, 0.65, 0.725, 0.8, 0.86, 0.91, 0.94, 0.97, 1])
"""The efforts tried, as shares of E_m. Two more lead on to the fold."""


@dataclass(frozen=True)
class Outlook:
    """A policy's risk of falling below the natural threshold, and its mean catch per year."""

    risk: Estimate
    mean_yield: Estimate


@dataclass(frozen=True)
class RiskCurve:
    """The outlook of each constant effort up to the fold, and of the source's rules."""

    stock: Stock
    start: float
    settings: RiskSettings

    @property
    def efforts(self) -> Array:
        beyond = [Rules(self.stock).boost_effort, self.stock.fold_effort]
        return np.append(self.stock.msy_effort * _UP_TO_MSY, beyond)

    @cached_property
    def by_effort(self) -> Outlook:
        return self._at(self.efforts[:, np.newaxis])

    @property
    def at_msy(self) -> Outlook:
        place = len(_UP_TO_MSY) - 1
        return Outlook(self.by_effort.risk[place], self.by_effort.mean_yield[place])

    @cached_property
    def safe_effort(self) -> Estimate | None:
        """The largest constant effort whose risk is acceptable, if any is."""
        return largest_safe(
            self.efforts,
            self.by_effort.risk,
            self.settings.tolerance,
            lambda effort: self._at(effort).risk,
        )

    @cached_property
    def at_safe_effort(self) -> Outlook | None:
        return self._at(self.safe_effort.value) if self.safe_effort else None

    @cached_property
    def under_rules(self) -> Outlook:
        """E_m, closed for any year whose census is at or below y_T. The census is exact."""
        rules = Rules(self.stock)
        return self._outlook(
            simulate(
                self.stock.fished(0.0),
                self.start,
                self.settings,
                manager=lambda census: ConstantEffort(rules.effort(census)),
            )
        )

    def without(self, uncertainty: str) -> "RiskCurve":
        """The same curve with `noise` or `parameter_error` set to zero."""
        return replace(self, settings=self.settings.model_copy(update={uncertainty: 0.0}))

    def _at(self, effort: Values) -> Outlook:
        return self._outlook(simulate(self.stock.fished(effort), self.start, self.settings))

    def _outlook(self, ensemble: Ensemble) -> Outlook:
        return Outlook(ensemble.risk(self.stock.law.threshold), ensemble.mean_yield)


def as_multiplier(stock: Stock) -> Stock | None:
    """The stock if its growth rate is a yearly multiplier, r = ln λ; None if that is no growth."""
    rate = math.log(stock.law.rate)
    return Stock(replace(stock.law, rate=rate)) if rate > 0 else None


def with_recorded_extremes(stock: Stock) -> Stock:
    """The stock with T and K chosen the source's way, from the whole of NOAA's series."""
    lowest, highest = counts.LOWEST.spawners, counts.HIGHEST.spawners
    return Stock(replace(stock.law, threshold=lowest, carrying_capacity=highest))
