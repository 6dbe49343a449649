"""The ocean study, from its inputs to its results. Each is computed when first asked for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishcore.inputs.capture import CaptureTable
from fishcore.inputs.observed import Observed
from fishcore.models.demand import Recorded
from fishcore.models.growth import msy
from fishcore.studies.findings import Findings
from fishcore.studies.ocean import conclusions, scenarios
from fishcore.studies.ocean.accounting import Accounting, accountings
from fishcore.studies.ocean.hindsight import Hindsight
from fishcore.studies.ocean.history import History
from fishcore.studies.ocean.model import Ocean, Outlook, Path
from fishcore.studies.ocean.parameters import Parameters
from fishcore.studies.ocean.policy import Plan
from fishcore.studies.ocean.regions import Region, regions
from fishcore.studies.ocean.spread import Spread, spread
from fishcore.studies.ocean.threats import Threats

FEWEST_YEARS = 10


@dataclass(frozen=True)
class Study:
    """`capture` must have `FEWEST_YEARS` rows up to the base year, and `observed` a later one."""

    parameters: Parameters
    capture: CaptureTable
    observed: Observed

    @cached_property
    def table(self) -> CaptureTable:
        """The rows that are used."""
        return self.capture.until(self.parameters.base_year)

    @cached_property
    def history(self) -> History:
        """The stock that the table implies."""
        given, farms = self.parameters, self.parameters.aquaculture
        ocean = Ocean(
            growth_rate=given.growth_rate or given.biology.growth_rate,
            carrying_capacity=given.carrying_capacity or given.biology.carrying_capacity,
            bycatch_factor=given.bycatch_factor,
            relief=farms.relief,
            aquaculture_level=farms.production,
            aquaculture_growth=farms.past_growth_rate,
        )
        return History.of(ocean, Recorded(self.table.years - given.base_year, self.table.world))

    @cached_property
    def fitted(self) -> Ocean:
        """The ocean up to the base year, with its fitted demand."""
        return self.history.fitted()

    @cached_property
    def ocean(self) -> Ocean:
        """The ocean after the base year."""
        demand_growth = self.parameters.demand.growth_rate
        return replace(
            self.fitted,
            aquaculture_growth=self.parameters.aquaculture.growth_rate,
            demand_growth=self.fitted.demand_growth if demand_growth is None else demand_growth,
        )

    @property
    def msy(self) -> float:
        return float(msy(self.ocean.growth))

    @property
    def crisis_line(self) -> float:
        return float((1 - self.parameters.crisis_depletion) * self.ocean.carrying_capacity)

    @property
    def reported_removals(self) -> float:
        """The present year's wild catch with its bycatch."""
        return self.parameters.bycatch_factor * self.parameters.reported_catch

    @cached_property
    def recorded(self) -> Path:
        years = self.parameters.base_year + self.history.times
        return Path(years, self.history.stocks, self.crisis_line)

    @cached_property
    def modelled(self) -> Path:
        """The years of the table, with the fitted demand in its place."""
        return replace(self.recorded, stocks=self.history.modelled(self.fitted))

    @cached_property
    def outlook(self) -> Outlook:
        given = self.parameters
        start = self.modelled.final
        return Outlook(self.ocean, start, self.crisis_line, given.base_year, given.horizon)

    @cached_property
    def forecast(self) -> Path:
        """The model's run from the first year of the table to the end of the forecast."""
        past, future = self.modelled, self.outlook.baseline
        years = np.concatenate([past.years[:-1], future.years])
        return Path(years, np.concatenate([past.stocks[:-1], future.stocks]), self.crisis_line)

    @cached_property
    def sensitivities(self) -> scenarios.Sensitivities:
        return scenarios.sensitivities(self.outlook, self.parameters.scenarios)

    def misjudged(self, field: str) -> tuple[Path, Path]:
        """The history with `growth_rate` or `carrying_capacity` lower, and higher."""
        error = self.parameters.scenarios.history_error
        runs = scenarios.misjudged(self.history.ocean, field, error, self.history.record)
        low, high = (replace(self.recorded, stocks=stocks) for stocks in runs.stocks.T)
        return low, high

    @cached_property
    def levers(self) -> scenarios.Levers:
        return scenarios.levers(self.outlook)

    @cached_property
    def protein(self) -> Outlook:
        """The outlook if other sources of protein slow the growth of demand."""
        slower = self.ocean.demand_growth - self.parameters.scenarios.protein_demand_cut
        return replace(self.outlook, ocean=replace(self.ocean, demand_growth=slower))

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        return regions(self.outlook, self.table, self.parameters)

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.outlook, self.parameters.policy, self.regions)

    @cached_property
    def threats(self) -> Threats:
        return Threats(self.plan, self.parameters.scenarios)

    @cached_property
    def hindsight(self) -> Hindsight:
        return Hindsight(self.outlook, self.observed, self.parameters.trust.check_year)

    @cached_property
    def accountings(self) -> tuple[Accounting, ...]:
        return accountings(self.history, self.outlook)

    @cached_property
    def spread(self) -> Spread:
        return spread(self.history, self.outlook, self.parameters)

    @cached_property
    def findings(self) -> Findings:
        return conclusions.findings(self)
