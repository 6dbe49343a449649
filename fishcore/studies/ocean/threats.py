"""What the phased policy can withstand: a disaster, piracy, interbreeding and pollution."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.integrate import cumulative_trapezoid

from fishcore.dynamics.stepping import march, time_grid
from fishcore.dynamics.stiff import exponential_midpoint
from fishcore.models.arrays import Array, Values
from fishcore.models.growth import Logistic
from fishcore.studies.ocean.model import STEP, Path
from fishcore.studies.ocean.parameters import Scenarios
from fishcore.studies.ocean.policy import Plan

LATEST_DISASTER = 20
"""Disasters are tried at every step up to this many years after the base year."""


@dataclass(frozen=True)
class Disasters:
    """The policy's runs with part of the stock lost at a stroke, one for each moment."""

    years: Array
    runs: tuple[Path, ...]

    @property
    def lowest(self) -> Array:
        return np.array([path.lowest for path in self.runs])

    @property
    def crisis_years(self) -> Array:
        """The moments at which a disaster takes the stock below the crisis line."""
        return self.years[self.lowest <= self.runs[0].crisis_line]

    @property
    def fatal_years(self) -> Array:
        """The moments at which it leaves the stock still below the line at the end."""
        return self.years[[path.final <= path.crisis_line for path in self.runs]]

    def striking(self, year: float) -> Path:
        return self.runs[int(np.abs(self.years - year).argmin())]


@dataclass(frozen=True)
class Pollution:
    capacity: Array
    unanswered: Path
    farming_stopped: Path
    """The capacity stays as it is in the year of the response, and the quota is scaled to it."""
    fishing_stopped: Path


@dataclass(frozen=True)
class Threats:
    plan: Plan
    scenarios: Scenarios

    @cached_property
    def disasters(self) -> Disasters:
        """All in one batch, in which each run's clock starts when its disaster strikes."""
        outlook, calm = self.plan.outlook, self.plan.phased
        moments = outlook.times[outlook.times <= LATEST_DISASTER]
        starts = (1 - self.scenarios.disaster_loss) * calm.stocks[: len(moments)]

        def rate(stock: Values, time: Values) -> Values:
            return self.plan.rate(stock, time + moments)

        after = march(rate, starts, outlook.times, exponential_midpoint)
        runs = (
            replace(calm, stocks=np.concatenate([calm.stocks[:i], after[: len(after) - i, i]]))
            for i in range(len(moments))
        )
        return Disasters(outlook.base_year + moments, tuple(runs))

    @cached_property
    def piracy(self) -> Path:
        return self.plan.stock_under((1 + self.scenarios.piracy) * self.plan.landings)

    @cached_property
    def interbreeding(self) -> Path:
        """The quotas stay as they were set, for the old growth rate."""
        plan, ocean = self.plan, self.plan.outlook.ocean
        growth = replace(ocean.growth, rate=(1 - self.scenarios.interbreeding) * ocean.growth_rate)
        return plan.outlook.under(lambda n, time: growth(n) - plan.removals(plan.landings, time))

    @cached_property
    def pollution(self) -> Pollution:
        outlook, landings = self.plan.outlook, self.plan.landings
        response = self.scenarios.response_year - outlook.base_year
        remaining = self._capacity_share(response)

        def rate(stock: Values, time: float) -> Values:
            left = self._capacity_share(time)
            kept, fished = np.array([left, left, left]), np.ones(3)
            if time > response:
                kept[1], fished[1:] = remaining, [remaining, 0.0]
            growth = Logistic(outlook.ocean.growth_rate, kept * outlook.ocean.carrying_capacity)
            return growth(stock) - fished * self.plan.removals(landings, time)

        batch = march(rate, outlook.start, outlook.times, exponential_midpoint)
        runs = (replace(self.plan.phased, stocks=stocks) for stocks in batch.T)
        return Pollution(
            outlook.ocean.carrying_capacity * self._capacity_share(outlook.times), *runs
        )

    def _capacity_share(self, time: Values) -> Values:
        """It falls in step with all the fish farmed so far, until the year of the stated loss."""
        times, farmed = self._farmed_so_far
        return 1 - self.scenarios.pollution_loss * np.interp(time, times, farmed / farmed[-1])

    @cached_property
    def _farmed_so_far(self) -> tuple[Array, Array]:
        times = time_grid(self.scenarios.pollution_year - self.plan.outlook.base_year, STEP)
        return times, cumulative_trapezoid(self.plan.aquaculture(times), times, initial=0)
