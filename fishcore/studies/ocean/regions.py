"""The three oceans, each run as a stock of its own."""

from dataclasses import dataclass, replace

import numpy as np

from fishcore.inputs.capture import CaptureTable
from fishcore.models.arrays import Values
from fishcore.models.demand import Recorded
from fishcore.models.fishery import Fishery
from fishcore.models.growth import Logistic, msy
from fishcore.models.harvest import ConstantYield
from fishcore.studies.ocean.history import History
from fishcore.studies.ocean.model import Outlook, Path
from fishcore.studies.ocean.parameters import Parameters, Policy


@dataclass(frozen=True)
class Region:
    name: str
    growth: Logistic
    history: Path
    catch: float
    """In the base year."""

    @property
    def title(self) -> str:
        return "Indian Ocean" if self.name == "Indian" else self.name

    @property
    def msy(self) -> float:
        return float(msy(self.growth))

    @property
    def stock_share(self) -> float:
        """The base year's stock as a share of the capacity."""
        return float(self.history.final / self.growth.carrying_capacity)

    @property
    def depleted(self) -> bool:
        """Whether it is below the stock that yields most, and so is put under a strict quota."""
        return bool(self.history.final < self.growth.msy_stock)

    @property
    def surplus(self) -> float:
        """What it grows by in the base year."""
        return float(self.growth(self.history.final))

    def quota(self, policy: Policy, time: Values) -> Values:
        """MSY/(1/s − (1/s − 1) t²/T²) up to T if it is depleted, and otherwise MSY."""
        cut = 1 / policy.opening_share - 1 if self.depleted else 0.0
        return self.msy / (1 + cut * (1 - np.minimum(time / policy.ramp_years, 1.0) ** 2))

    def unchanged(self, world: Outlook) -> Path:
        """Its future if the base year's catch goes on."""
        return self._outlook(world).under(Fishery(self.growth, ConstantYield(self.catch)))

    def managed(self, world: Outlook, policy: Policy) -> Path:
        """Its future if its quota is landed from the base year, with the bycatch that brings."""
        removals = world.ocean.bycatch_factor * self.quota(policy, world.times)
        return self._outlook(world).under(Fishery(self.growth, Recorded(world.times, removals)))

    def _outlook(self, world: Outlook) -> Outlook:
        return replace(world, start=self.history.final, crisis_line=self.history.crisis_line)


def regions(world: Outlook, table: CaptureTable, parameters: Parameters) -> tuple[Region, ...]:
    """Each ocean from its capacity, with its column of the table as all that is removed."""

    def region(name: str, share: float) -> Region:
        capacity = share * world.ocean.carrying_capacity
        ocean = replace(world.ocean, carrying_capacity=capacity, bycatch_factor=1.0, relief=0.0)
        record = Recorded(table.years - world.base_year, table.corrected[name])
        past = History.of(ocean, record)
        path = Path(world.base_year + past.times, past.stocks, share * world.crisis_line)
        return Region(name, ocean.growth, path, float(record.catches[-1]))

    return tuple(region(name, share) for name, share in parameters.shares.by_column.items())
