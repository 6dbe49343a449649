"""Many stocks that could have given the data: what every method produces."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fishcore.assessment.options import Model
from fishcore.assessment.production import growth_law
from fishcore.models.arrays import Array, Values
from fishcore.models.growth import BoundedGrowth, msy, msy_effort

MEANINGS = {
    "r": "intrinsic growth rate",
    "K": "carrying capacity",
    "MSY": "maximum sustainable yield",
    "Bmsy": "biomass that gives the maximum sustainable yield",
    "Fmsy": "share of the biomass caught each year at the maximum sustainable yield",
    "B_over_Bmsy": "biomass over Bmsy, at the start of the last catch year",
    "F_over_Fmsy": "fishing pressure over Fmsy, in the last catch year",
    "B_over_K": "biomass over carrying capacity, at the start of the last catch year",
    "B1_over_K": "biomass over carrying capacity, at the start of the first catch year",
    "shape": "shape p of the production curve (1 is Schaefer, 0 is Fox)",
    "process_sd": "standard deviation of the yearly shocks to ln(biomass)",
}


def _no_indices() -> Array:
    return np.empty((0, 0))


@dataclass(frozen=True)
class Ensemble:
    """Stocks in the user's units, one for each position on the last axis of every array.

    `biomass` has a row for each catch year and one for the year after. `catchability` and
    `index_sd` have a row for each index. `process_sd` is None where growth is taken as exact.
    """

    model: Model
    rate: Array
    capacity: Array
    exponent: Array
    biomass: Array
    catch: Array
    process_sd: Array | None = None
    catchability: Array = field(default_factory=_no_indices)
    index_sd: Array = field(default_factory=_no_indices)

    @cached_property
    def growth(self) -> BoundedGrowth:
        return growth_law(self.model, self.rate, self.capacity, self.exponent)

    @cached_property
    def b_over_bmsy(self) -> Values:
        return self.biomass / self.growth.msy_stock

    @cached_property
    def f_over_fmsy(self) -> Values:
        """F is the year's catch over the biomass at its start."""
        return self.catch[:, None] / self.biomass[:-1] / msy_effort(self.growth)

    @cached_property
    def quantities(self) -> dict[str, Array]:
        """Those of `MEANINGS` that the model has."""
        found = {
            "r": self.rate,
            "K": self.capacity,
            "MSY": msy(self.growth),
            "Bmsy": self.growth.msy_stock,
            "Fmsy": msy_effort(self.growth),
            "B_over_Bmsy": self.b_over_bmsy[-2],
            "F_over_Fmsy": self.f_over_fmsy[-1],
            "B_over_K": self.biomass[-2] / self.capacity,
            "B1_over_K": self.biomass[0] / self.capacity,
        }
        if self.model == "pella-tomlinson":
            found["shape"] = self.exponent - 1
        if self.process_sd is not None:
            found["process_sd"] = self.process_sd
        return found
