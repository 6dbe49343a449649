"""The stock that the recorded catches imply, and the demand that is fitted to it."""

from dataclasses import dataclass, replace

import numpy as np

from fishcore.dynamics.stepping import march, time_grid
from fishcore.models.arrays import Array, Values
from fishcore.models.demand import Recorded
from fishcore.studies.ocean.model import STEP, Ocean

THINNEST = 0.1
"""Years with less than this share of the capacity are not fitted: C/N² explodes as N nears 0."""

_STEEPEST = 1.0
"""No fitted growth of demand is faster, per year, so that a wild table cannot overflow."""


@dataclass(frozen=True)
class History:
    """An ocean, or a batch of them, run from its capacity through a record of use."""

    ocean: Ocean
    record: Recorded
    times: Array
    stocks: Array

    @classmethod
    def of(cls, ocean: Ocean, record: Recorded, step: float = STEP) -> "History":
        times = time_grid(-record.times[0], step, record.times[0])
        return cls(
            ocean, record, times, march(ocean.fishery(record), ocean.carrying_capacity, times)
        )

    @property
    def yearly_stocks(self) -> Array:
        """The stock in each year of the record, with the years along the last axis."""
        return self.stocks[np.searchsorted(self.times, self.record.times - 1e-9)].T

    @property
    def demands(self) -> Array:
        """D = C/N² for each year, or NaN where the stock is too thin to say."""
        thin = self.yearly_stocks < self._thinnest
        return np.where(thin, np.nan, self._floored_demands)

    @property
    def correlation(self) -> float | None:
        """That of ln D with time, for one ocean."""
        known = self._fitted_years
        logs = np.log(self._floored_demands[known])
        if known.sum() < 3 or np.ptp(logs) == 0:
            return None
        return float(np.corrcoef(self.record.times[known], logs)[0, 1])

    def fitted(self) -> Ocean:
        """The ocean with the least-squares line through ln D as its demand.

        The first year is left out, since its stock is assumed rather than computed.
        """
        weights = self._fitted_years / self._fitted_years.sum(axis=-1, keepdims=True)
        logs, times = np.log(self._floored_demands), self.record.times
        centre = weights @ times
        offsets = times - np.expand_dims(centre, -1)
        slope = (weights * offsets * logs).sum(axis=-1) / (weights * offsets**2).sum(axis=-1)
        slope = np.clip(slope, -_STEEPEST, _STEEPEST)
        level = np.exp((weights * logs).sum(axis=-1) - slope * centre)
        return replace(self.ocean, demand_level=level, demand_growth=slope)

    def modelled(self, fitted: Ocean) -> Array:
        """The same years again, with the fitted demand in place of the record."""
        return fitted.run(fitted.carrying_capacity, self.times)

    @property
    def _thinnest(self) -> Values:
        return THINNEST * np.expand_dims(self.ocean.carrying_capacity, -1)

    @property
    def _floored_demands(self) -> Array:
        return np.asarray(self.record.catches / np.maximum(self.yearly_stocks, self._thinnest) ** 2)

    @property
    def _fitted_years(self) -> Values:
        known = self.yearly_stocks >= self._thinnest
        known[..., :3] = [False, True, True]  # A line needs two points, however thin the stock.
        return known
