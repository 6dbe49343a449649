"""The two strategies on one illustrative stock."""

from dataclasses import dataclass
from functools import cached_property

from fishcore.models.growth import Logistic
from fishcore.studies.findings import Findings
from fishcore.studies.harvest.conclusions import conclude
from fishcore.studies.harvest.frontier import Frontier, frontiers
from fishcore.studies.harvest.parameters import Parameters
from fishcore.studies.harvest.shock import Shock
from fishcore.studies.harvest.stock import Stock


@dataclass(frozen=True)
class Study:
    parameters: Parameters

    @cached_property
    def stock(self) -> Stock:
        return Stock(Logistic(self.parameters.growth_rate, self.parameters.carrying_capacity))

    @cached_property
    def shock(self) -> Shock:
        """The shock at the catch wanted, or at the MSY if that catch cannot be sustained."""
        return Shock(self.stock, min(self.parameters.quota, self.stock.msy), self.parameters.shock)

    @cached_property
    def frontiers(self) -> tuple[Frontier, Frontier, Frontier]:
        return frontiers(self.stock, self.parameters)

    @cached_property
    def findings(self) -> Findings:
        return conclude(self.parameters, self.shock, self.frontiers)
