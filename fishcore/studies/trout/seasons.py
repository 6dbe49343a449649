"""The pond under seasonal growth and fishing, through its map from one year to the next.

A stock that returns to itself after a year is the seasonal counterpart of an equilibrium. Stocks
cannot cross, so those that gain over a year go on gaining up to the next such cycle, and one
year's integration settles the fate of every stocking.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishcore.dynamics.stepping import march, time_grid
from fishcore.models.arrays import Array, Values
from fishcore.models.seasons import YEAR, Season, SeasonalFishery
from fishcore.studies.trout.parameters import Seasons
from fishcore.studies.trout.pond import Pond

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_OPENINGS = np.arange(YEAR, dtype=float)


@dataclass(frozen=True)
class SeasonalPond:
    pond: Pond
    seasons: Seasons

    @cached_property
    def fishery(self) -> SeasonalFishery:
        """Each season peaks in the middle of its month."""
        seasons = self.seasons
        return SeasonalFishery(
            self.pond.fishery,
            Season(seasons.growth_amplitude, seasons.growth_peak_month - 0.5),
            Season(seasons.fishing_amplitude, seasons.fishing_peak_month - 0.5),
        )

    def run(self, start: Values, opening: Values, months: float) -> tuple[Array, Array]:
        """The times and stocks after a stocking on the date `opening`, in months from New Year."""
        times = time_grid(months, min(0.2, 0.4 / self.pond.growth.rate))
        return times, march(replace(self.fishery, opening=opening), start, times)

    @property
    def best_stocks(self) -> Array:
        """The highest stable cycle, on the first of each month."""
        return self._cycles[0]

    @property
    def thresholds(self) -> Array:
        """The stocking to exceed on the first of each month to reach it; zero if any will do."""
        return self._cycles[1]

    @property
    def mean_stock(self) -> float:
        return float(self.best_stocks.mean())

    @property
    def mean_catch(self) -> float:
        return float(self.fishery.harvest(self.best_stocks, _OPENINGS).mean())

    @property
    def has_high_state(self) -> bool:
        return self.mean_stock > self.pond.divide

    @cached_property
    def _cycles(self) -> tuple[Array, Array]:
        pond = self.pond
        thinnest = pond.equilibria[1].stock / 1000
        stocks = np.geomspace(thinnest, 1.01 * pond.capacity, 400)
        _, run = self.run(stocks, _OPENINGS[:, None], YEAR)
        best, thresholds = np.transpose([_crossings(stocks, gains) for gains in run[-1] - stocks])
        return best, thresholds


def _crossings(stocks: Array, gains: Array) -> tuple[float, float]:
    """The last two stocks at which the year's gain changes sign, with zero for any it lacks."""
    before = np.flatnonzero(np.diff(gains > 0))
    share = gains[before] / (gains[before] - gains[before + 1])
    *_, threshold, best = 0.0, 0.0, *(stocks[before] + share * np.diff(stocks)[before])
    return best, threshold
