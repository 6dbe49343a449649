"""The one equation behind four of the five studies."""

from dataclasses import dataclass, field

from fishcore.models.arrays import Values
from fishcore.models.growth import Growth
from fishcore.models.harvest import Harvest, NoHarvest


@dataclass(frozen=True)
class Fishery:
    """dy/dt = growth(y) − harvest(y, t)."""

    growth: Growth
    harvest: Harvest = field(default_factory=NoHarvest)

    def __call__(self, stock: Values, time: Values = 0.0) -> Values:
        return self.growth(stock) - self.harvest(stock, time)
