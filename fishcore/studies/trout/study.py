"""The source's comparison of species, and our tests of its choice."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishcore.dynamics.adaptive import solve
from fishcore.dynamics.risk import Estimate, largest_safe, simulate
from fishcore.dynamics.stepping import euler, march, time_grid
from fishcore.models.arrays import Array, Values
from fishcore.models.fishery import Fishery
from fishcore.models.growth import Logistic
from fishcore.models.harvest import Sigmoid
from fishcore.models.seasons import YEAR
from fishcore.studies.findings import Findings
from fishcore.studies.trout import advice
from fishcore.studies.trout.parameters import Parameters
from fishcore.studies.trout.pond import HUNDRED, Pond
from fishcore.studies.trout.seasons import SeasonalPond


@dataclass(frozen=True)
class Study:
    parameters: Parameters

    @cached_property
    def harvest(self) -> Sigmoid:
        return Sigmoid(self.parameters.harvest.ceiling, self.parameters.harvest.saturation)

    @cached_property
    def ponds(self) -> dict[str, Pond]:
        """The pond with each species in it, by the species' key."""
        inputs = self.parameters
        return {
            key: Pond(
                inputs.names[key], Logistic(inputs.growth_rate, it.carrying_capacity), self.harvest
            )
            for key, it in inputs.species.items()
        }

    @cached_property
    def choice(self) -> Pond:
        """The species with the greatest catch at a stable equilibrium, then the greatest stock."""
        return max(self.ponds.values(), key=lambda pond: (pond.best_catch, pond.best_stock))

    @cached_property
    def stocking(self) -> float:
        """The least of the stockings tried that reaches that equilibrium, or else the least
        whole number of fish that does."""
        threshold = self.choice.threshold
        enough = [start for start in self.parameters.runs.starts if start > threshold]
        return min(enough, default=(math.floor(HUNDRED * threshold) + 1) / HUNDRED)

    @cached_property
    def months_to_establish(self) -> float | None:
        return self.choice.months_to_establish(self.stocking)

    def unfished(self, pond: Pond, months: Values) -> Values:
        return pond.growth.solution(self.parameters.runs.unfished_start, months)

    @cached_property
    def times(self) -> Array:
        return time_grid(self.parameters.runs.months, self.parameters.runs.step)

    def euler_runs(self, starts: Values, ceiling: Values) -> Array:
        """Stocks by Euler's method, with time as the first axis and species as the last."""
        capacities = np.array([pond.capacity for pond in self.ponds.values()])
        growth = Logistic(self.parameters.growth_rate, capacities)
        fishery = Fishery(growth, Sigmoid(ceiling, self.harvest.saturation))
        return march(fishery, starts, self.times, euler)

    @cached_property
    def runs(self) -> Array:
        """The source's Euler runs, by time, stocking and species."""
        return self.euler_runs(np.array(self.parameters.runs.starts)[:, None], self.harvest.ceiling)

    @cached_property
    def euler_error(self) -> float:
        """The largest gap between those runs and an adaptive solver, at any step."""
        exact = [
            [solve(pond.fishery, start, self.times) for start in self.parameters.runs.starts]
            for pond in self.ponds.values()
        ]
        return float(np.abs(self.runs - np.transpose(exact)).max())

    @cached_property
    def trapping_ceiling(self) -> float | None:
        """The p above which the advised stocking no longer reaches the high state.

        A stocking rises for as long as p is below the holding p of every stock on its way.
        """
        pond = self.choice
        if not (pond.has_high_state and pond.ceiling_folds):
            return None
        low, high = pond.ceiling_folds[0], pond.ceiling_folds[-1]
        return float(pond.holding_ceiling(np.clip(self.stocking, low.stock, high.stock)))

    @cached_property
    def seasonal(self) -> dict[str, SeasonalPond]:
        """Each pond under the seasons, by the species' name."""
        return {it.name: SeasonalPond(it, self.parameters.seasons) for it in self.ponds.values()}

    @cached_property
    def risk_stockings(self) -> Array:
        """Rising stockings up to half the chosen species' capacity, the advised one among them."""
        top = max(self.choice.capacity / 2, self.stocking)
        return np.unique([self.stocking, *np.geomspace(top / 12, top, 28)])

    @cached_property
    def risk(self) -> Estimate:
        """The chance that each of `risk_stockings` ends the horizon in the low state."""
        starts, settings = self.risk_stockings[:, None], self.parameters.risk
        ensemble = simulate(self.choice.fishery, starts, settings, period=YEAR, steps=YEAR)
        return Estimate.mean_of(ensemble.final_stocks < self.choice.divide)

    @property
    def stocking_risk(self) -> Estimate:
        return self.risk[self.risk_stockings.searchsorted(self.stocking)]

    @cached_property
    def safe_stocking(self) -> Estimate | None:
        """The least stocking whose risk is acceptable."""
        cuts = -self.risk_stockings[::-1]  # Risk rises as the stocking is cut.
        found = largest_safe(cuts, self.risk[::-1], self.parameters.risk.tolerance)
        return None if found is None else Estimate(-found.value, found.error)

    @cached_property
    def findings(self) -> Findings:
        return advice.findings(self)
