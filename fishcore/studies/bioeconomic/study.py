"""The source's experiments, as its program runs them and as its text describes them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishcore.models.arrays import Array
from fishcore.models.bioeconomic import OpenAccess, Order, State
from fishcore.studies.bioeconomic import advice
from fishcore.studies.bioeconomic.parameters import Parameters
from fishcore.studies.bioeconomic.recurrence import SOURCE_TEST, critical_rates
from fishcore.studies.bioeconomic.runs import STEPS, frozen
from fishcore.studies.bioeconomic.stress import FAST_RATE, Stress
from fishcore.studies.bioeconomic.sweeps import Sweep, lever_settings, varied
from fishcore.studies.findings import Findings


@dataclass(frozen=True)
class Reading:
    """The experiments under one order of updating."""

    parameters: Parameters
    order: Order

    @cached_property
    def model(self) -> OpenAccess:
        return replace(self.parameters.model, order=self.order)

    @cached_property
    def run(self) -> State:
        return self.model.run(self.parameters.state, STEPS)

    @cached_property
    def runs(self) -> dict[float, State]:
        """A run at each sensitivity of the price, in rising order."""
        chosen = {self.parameters.sensitivity, *self.parameters.scenarios.other_sensitivities}
        return {
            it: replace(self.model, sensitivity=it).run(self.parameters.state, STEPS)
            for it in sorted(chosen)
        }

    @cached_property
    def bred(self) -> State:
        """The run in which the growth rate rises."""
        rise = self.parameters.scenarios.growth_rate_rise
        return self.model.run(self.parameters.state, STEPS, rise)

    @cached_property
    def capped(self) -> State:
        """The run in which the limit really caps the yield."""
        limit = self.parameters.scenarios.yield_limit
        return replace(self.model, cap=limit).run(self.parameters.state, STEPS)

    @cached_property
    def critical_rate(self) -> float | None:
        return _found(critical_rates(self.model, self.parameters.state))

    def critical_rates(self, lever: str) -> Array:
        cells = varied(self.model, lever, lever_settings(self.model, lever))
        return critical_rates(cells, self.parameters.state)

    @cached_property
    def fast_reinvestment(self) -> float | None:
        """The highest reinvestment at which a fish with `FAST_RATE` passes the source's test."""
        passing = self._passing(self.model.with_growth_rate(FAST_RATE), "reinvestment")
        return max(passing, default=None)

    @cached_property
    def least_cost(self) -> float | None:
        """The lowest cost at which the fishery passes the source's test, and so has an r_c."""
        return min(self._passing(self.model, "cost"), default=None)

    def _passing(self, model: OpenAccess, lever: str) -> list[float]:
        settings = lever_settings(model, lever)
        passes = SOURCE_TEST.passes(varied(model, lever, settings), self.parameters.state)
        return list(settings[passes].tolist())


@dataclass(frozen=True)
class Study:
    parameters: Parameters

    @cached_property
    def as_published(self) -> Reading:
        return Reading(self.parameters, Order.EFFORT_FIRST)

    @cached_property
    def as_described(self) -> Reading:
        return Reading(self.parameters, Order.SIMULTANEOUS)

    @cached_property
    def stress(self) -> Stress:
        return Stress(self.parameters.model, self.parameters.state)

    @cached_property
    def frozen(self) -> State:
        """The run that the source presents as a limit on yield."""
        return frozen(self.as_published.run, self.parameters.scenarios.yield_limit)

    @cached_property
    def fixed_effort_critical_rate(self) -> float | None:
        return _found(critical_rates(self.stress.fixed_effort, self.parameters.state))

    @cached_property
    def effort_sweep(self) -> Sweep:
        """r_c with effort and price fixed, where the order of updating makes no difference."""
        efforts = 0.02 * np.arange(1, 26, dtype=float) / self.parameters.catchability
        start = replace(self.parameters.state, effort=efforts)
        rates = critical_rates(self.stress.fixed_effort, start)
        return Sweep(efforts, rates, rates)

    def sweep(self, lever: str) -> Sweep:
        return Sweep(
            lever_settings(self.parameters.model, lever),
            self.as_published.critical_rates(lever),
            self.as_described.critical_rates(lever),
        )

    @cached_property
    def findings(self) -> Findings:
        return advice.findings(self)


def _found(rates: Array) -> float | None:
    return None if np.isnan(rates[0]) else float(rates[0])
