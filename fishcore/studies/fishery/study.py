"""Equilibria, folds, trajectories, yield and risk, for any pair of laws."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishcore.dynamics.adaptive import solve, time_to_reach
from fishcore.dynamics.curves import Curve
from fishcore.dynamics.equilibria import Equilibrium, destination, equilibria
from fishcore.dynamics.folds import Fold, folds, holding_intensity
from fishcore.dynamics.risk import Ensemble, Estimate, largest_safe, simulate
from fishcore.inputs.fishery import FisheryFile
from fishcore.models.arrays import Array, Values
from fishcore.models.fishery import Fishery
from fishcore.models.growth import BoundedGrowth
from fishcore.models.harvest import ConstantEffort, Harvest
from fishcore.studies.fishery.terms import Terms

DEPLETED = 0.1
"""The share of the capacity below which a stock has collapsed, unless the user says otherwise."""

_SWEEP = np.linspace(0.0, 1.5, 16)
"""The settings tried for risk, as multiples of the one with the largest yield."""


@dataclass(frozen=True)
class Study:
    file: FisheryFile

    @cached_property
    def terms(self) -> Terms:
        return Terms.of(self.file)

    @cached_property
    def growth(self) -> BoundedGrowth:
        law: BoundedGrowth = self.file.growth.build()
        return law

    @cached_property
    def fishery(self) -> Fishery:
        return Fishery(self.growth, self.file.harvest.build())

    @property
    def capacity(self) -> float:
        return float(self.growth.carrying_capacity)

    @property
    def lever(self) -> float:
        """The effort, quota or ceiling in the file. An unfished stock has an effort of zero."""
        return self.file.harvest.arguments.get(self.terms.lever, 0.0)

    def harvest_at(self, lever: Values) -> Harvest:
        if not self.file.harvest.arguments:
            return ConstantEffort(lever)
        law: Harvest = replace(self.file.harvest.build(), **{self.terms.lever: lever})
        return law

    @cached_property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        return equilibria(self.fishery, self.capacity)

    @cached_property
    def destinations(self) -> list[float]:
        return [destination(self.fishery, start, self.capacity) for start in self.file.starts]

    @property
    def lowest_fished(self) -> float:
        """The stock below which no setting of the lever holds an equilibrium."""
        return max(self.file.harvest.limit or 0.0, self.file.growth.threshold or 0.0)

    @property
    def holding_lever(self) -> Curve:
        return holding_intensity(self.growth, self.harvest_at(1.0))

    @cached_property
    def folds(self) -> tuple[Fold, ...]:
        return folds(self.holding_lever, self.capacity, self.lowest_fished)

    @property
    def nearest_fold(self) -> Fold | None:
        return min(self.folds, key=lambda fold: abs(fold.lever - self.lever), default=None)

    @property
    def target_stock(self) -> float:
        """The stock with the largest surplus or, if the rule stops fishing above that, a stock a
        tenth of the way from its limit to the capacity."""
        best, limit = float(self.growth.msy_stock), self.file.harvest.limit or 0.0
        return best if best > limit else limit + 0.1 * (self.capacity - limit)

    @property
    def reaches_msy(self) -> bool:
        return bool(self.target_stock == self.growth.msy_stock)

    @property
    def target_lever(self) -> float:
        return float(self.holding_lever(self.target_stock))

    @property
    def rebuilding_lever(self) -> float:
        """The setting below which the first start grows all the way to the target stock."""
        start = max(self.file.starts[0], (1 + 1e-9) * (self.file.harvest.limit or 0.0))
        if start >= self.target_stock:
            return self.target_lever
        return float(self.holding_lever(np.linspace(start, self.target_stock, 200)).min())

    @cached_property
    def settling_time(self) -> float:
        """How long the slowest start takes to go 97% of its way, up to 100/r."""
        horizon = 100 / self.growth.rate
        arrivals = [
            time_to_reach(self.fishery, start, end + 0.03 * (start - end), horizon) or horizon
            for start, end in zip(self.file.starts, self.destinations, strict=True)
            if abs(start - end) > 1e-6 * start
        ]
        return float(max(arrivals, default=4 / self.growth.rate))

    @property
    def times(self) -> Array:
        return np.linspace(0.0, self.file.duration or 1.3 * self.settling_time, 161)

    @cached_property
    def paths(self) -> list[Array]:
        return [solve(self.fishery, start, self.times) for start in self.file.starts]

    @property
    def collapse_level(self) -> float:
        usual = max(DEPLETED * self.capacity, self.file.growth.threshold or 0.0)
        return self.file.risk.collapse_level or usual

    @property
    def levers(self) -> Array:
        return self.target_lever * _SWEEP

    @cached_property
    def risks(self) -> Estimate:
        """The risk of collapse from the first start, at each of `levers`."""
        return self.simulate(self.levers[:, np.newaxis]).risk(self.collapse_level)

    @cached_property
    def present(self) -> Ensemble:
        return self.simulate(self.lever)

    @property
    def present_risk(self) -> Estimate:
        return self.present.risk(self.collapse_level)

    @cached_property
    def safe_lever(self) -> Estimate | None:
        """The largest of `levers` whose risk is acceptable, if any is."""
        return largest_safe(
            self.levers,
            self.risks,
            self.file.risk.tolerance,
            lambda lever: self.simulate(lever).risk(self.collapse_level),
        )

    def simulate(self, lever: Values) -> Ensemble:
        fishery = Fishery(self.growth, self.harvest_at(lever))
        return simulate(fishery, self.file.starts[0], self.file.risk)
