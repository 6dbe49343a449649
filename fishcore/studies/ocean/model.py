"""The source's equation, and the runs that it gives. Time is in years from the base year."""

from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np

from fishcore.dynamics.stepping import Rate, march, time_grid
from fishcore.dynamics.stiff import exponential_midpoint
from fishcore.models.arrays import Array, Values
from fishcore.models.demand import DemandDriven, NetOfFarming, Trend
from fishcore.models.fishery import Fishery
from fishcore.models.growth import Logistic
from fishcore.models.harvest import Harvest

STEP = 0.25


@dataclass(frozen=True)
class Ocean:
    """dN/dt = rN(1 − N/K) − β(D(t)N² − αA(t)). With arrays for fields it is a batch of oceans."""

    growth_rate: Values
    carrying_capacity: Values
    bycatch_factor: Values
    relief: Values
    aquaculture_level: Values
    aquaculture_growth: Values
    demand_level: Values = 0.0
    demand_growth: Values = 0.0

    @classmethod
    def stack(cls, oceans: Iterable["Ocean"]) -> "Ocean":
        return cls(*np.array([astuple(ocean) for ocean in oceans]).T)

    @property
    def growth(self) -> Logistic:
        return Logistic(self.growth_rate, self.carrying_capacity)

    @property
    def aquaculture(self) -> Trend:
        """A(t) = A₀ (1 + g)^t."""
        return Trend(self.aquaculture_level, np.log1p(self.aquaculture_growth))

    @property
    def demand(self) -> Trend:
        """D(t) = D₀ exp(b t)."""
        return Trend(self.demand_level, self.demand_growth)

    @property
    def use(self) -> DemandDriven:
        """The fish that people use, wild and farmed."""
        return DemandDriven(self.demand)

    def fishery(self, use: Harvest | None = None) -> Fishery:
        """The whole equation, or the same with a recorded `use` in place of D N²."""
        return Fishery(self.growth, self._harvest(use or self.use))

    def run(self, start: Values, times: Array) -> Array:
        """The stock at each of `times`, stably even as growing demand makes the equation stiff.

        Long steps would chatter across the corner where the wild catch reaches zero. So each is
        taken without that floor, and then held to what an unfished stock would grow to.
        """
        growth, harvest = self.growth, self._harvest(self.use)

        def smooth(stock: Values, time: Values) -> Values:
            return growth(stock) - self.bycatch_factor * harvest.unmet(stock, time)

        def scheme(rate: Rate, stock: Values, time: float, step: float) -> Values:
            stepped = exponential_midpoint(rate, stock, time, step)
            return np.minimum(stepped, growth.solution(stock, step))

        return march(smooth, start, times, scheme)

    def _harvest(self, use: Harvest) -> NetOfFarming:
        farmed = Trend(self.relief * self.aquaculture_level, self.aquaculture.rate)
        return NetOfFarming(use, farmed, self.bycatch_factor)


def first_fall(times: Array, stocks: Array, level: Values) -> Values:
    """When each run first falls to `level`, interpolated between steps; NaN if it never does."""
    low = stocks <= level
    after = low.argmax(axis=0)
    before = np.maximum(after - 1, 0)
    high, reached = (np.take_along_axis(stocks, i[None], axis=0)[0] for i in (before, after))
    fraction = (high - level) / np.where(high > reached, high - reached, 1.0)
    return np.where(
        low.any(axis=0), times[before] + fraction * (times[after] - times[before]), np.nan
    )


@dataclass(frozen=True)
class Path:
    """A stock over calendar years, and the line below which it is in crisis."""

    years: Array
    stocks: Array
    crisis_line: float

    def at(self, year: Values) -> Values:
        return np.interp(year, self.years, self.stocks)

    def falls_to(self, level: float) -> float | None:
        """The moment at which the stock first falls to `level`, as a fractional year."""
        year = float(first_fall(self.years, self.stocks, level))
        return None if np.isnan(year) else year

    def since(self, year: float) -> "Path":
        kept = self.years >= year
        return Path(self.years[kept], self.stocks[kept], self.crisis_line)

    @property
    def crisis_year(self) -> float | None:
        return self.falls_to(self.crisis_line)

    @property
    def empty_year(self) -> float | None:
        return self.falls_to(0.0)

    @property
    def final(self) -> float:
        return float(self.stocks[-1])

    @property
    def lowest(self) -> float:
        return float(self.stocks.min())

    @property
    def peak_year(self) -> float:
        return float(self.years[self.stocks.argmax()])


@dataclass(frozen=True)
class Outlook:
    """The ocean as it stands in the base year, from which every forecast starts."""

    ocean: Ocean
    start: float
    crisis_line: float
    base_year: int
    horizon: float

    @cached_property
    def times(self) -> Array:
        return time_grid(self.horizon, STEP)

    @property
    def years(self) -> Array:
        return self.base_year + self.times

    @property
    def in_crisis(self) -> bool:
        return self.start <= self.crisis_line

    @cached_property
    def baseline(self) -> Path:
        """The forecast if nothing changes."""
        return self.forecast(self.ocean)

    @cached_property
    def landings(self) -> Array:
        """The baseline's wild catch, (G(N) − dN/dt)/β.

        It equals D N² − αA, which late in a run is a small difference of large numbers.
        """
        stocks = self.baseline.stocks
        removals = self.ocean.growth(stocks) - np.gradient(stocks, self.times, edge_order=2)
        return np.asarray(np.maximum(removals / self.ocean.bycatch_factor, 0.0))

    @cached_property
    def use(self) -> Array:
        """The baseline's use of fish, D N², which the source calls the projected demand."""
        return np.asarray(self.ocean.use(self.baseline.stocks, self.times))

    def farmed_share(self, production: Array) -> Array:
        """The share of the projected demand that `production` meets, which is at most all of it."""
        counted = self.ocean.relief * production
        return np.asarray(counted / np.maximum(self.use, counted + 1e-100))

    def forecast(self, ocean: Ocean) -> Path:
        return Path(self.years, ocean.run(self.start, self.times), self.crisis_line)

    def under(self, rate: Rate) -> Path:
        """The stock under another equation, such as that of a quota."""
        stocks = march(rate, self.start, self.times, exponential_midpoint)
        return Path(self.years, stocks, self.crisis_line)

    def compare(self, oceans: Mapping[str, Ocean]) -> dict[str, Path]:
        """The forecast for each of `oceans`, in one batch."""
        stocks = Ocean.stack(oceans.values()).run(self.start, self.times)
        runs = zip(oceans, stocks.T, strict=True)
        return {label: Path(self.years, column, self.crisis_line) for label, column in runs}
