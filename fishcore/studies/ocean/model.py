"""The source's equation, its runs, and its fit to the record. Time is years from the base year."""

from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass, replace
from functools import cached_property

import numpy as np

from fishcore.dynamics.solvers import Rate, exponential_midpoint, march, time_grid
from fishcore.models.arrays import Array, Values
from fishcore.models.fishery import Fishery
from fishcore.models.growth import Logistic
from fishcore.models.harvest import DemandDriven, Harvest, NetOfFarming, Recorded, Trend

STEP = 0.25

THINNEST = 0.1
"""Years with less than this share of the capacity are not fitted: C/N² explodes as N nears 0."""

_STEEPEST = 1.0
"""No fitted growth of demand is faster, per year, so that a wild table cannot overflow."""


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
    def endures(self) -> bool:
        """Whether it stays above the crisis line, or starts below it and ends above."""
        crisis = self.crisis_year
        return crisis is None or bool(crisis == self.years[0] and self.final > self.crisis_line)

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

    def share_of_demand(self, production: Array) -> Array:
        """`production` as a share of the projected demand. It can be more than all of it."""
        return np.asarray(production / np.maximum(self.use, 1e-9))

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
