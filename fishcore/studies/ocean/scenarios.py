"""The source's experiments: the forecast, one input changed at a time, and one lever moved."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fishcore.formatting import number, points, share
from fishcore.models.growth import msy
from fishcore.models.harvest import Recorded
from fishcore.studies.ocean.data import CaptureTable
from fishcore.studies.ocean.model import History, Ocean, Outlook, Path
from fishcore.studies.ocean.parameters import MOST_CAPACITY, Parameters, Scenarios
from fishcore.studies.ocean.policy import Plan, Region, Threats, regions

_SEARCH_POINTS, _SEARCH_ROUNDS = 129, 2
WIDEST_MOVE = 0.25
"""How far a yearly rate of growth is searched for a setting that averts the crisis."""

FEWEST_YEARS = 10


@dataclass(frozen=True)
class Sensitivity:
    """The forecasts for other settings of one input, by label, from low to high."""

    title: str
    runs: Mapping[str, Path]

    def __getitem__(self, position: int) -> Path:
        return list(self.runs.values())[position]


@dataclass(frozen=True)
class Sensitivities:
    aquaculture: Sensitivity
    capacity: Sensitivity
    growth_rate: Sensitivity
    demand: Sensitivity

    @property
    def each(self) -> tuple[Sensitivity, ...]:
        return self.aquaculture, self.capacity, self.growth_rate, self.demand


def sensitivities(outlook: Outlook, changes: Scenarios) -> Sensitivities:
    """Each change starts in the base year, and moves neither the fit nor the crisis line."""
    ocean = outlook.ocean

    def vary(title: str, field: str, settings: Mapping[str, float]) -> Sensitivity:
        oceans = {label: replace(ocean, **{field: value}) for label, value in settings.items()}
        return Sensitivity(title, outlook.compare(oceans))

    def either_way(value: float, change: float, least: float) -> dict[str, float]:
        size = points(change)
        return {f"−{size}": max(value - change, least), f"+{size}": value + change}

    slow, fast, loss = changes.slow_aquaculture, changes.fast_aquaculture, changes.capacity_loss
    return Sensitivities(
        vary(
            "Growth of aquaculture",
            "aquaculture_growth",
            {f"{number(100 * rate, 12)}% a year": rate for rate in (slow, fast)},
        ),
        vary(
            "Carrying capacity",
            "carrying_capacity",
            {f"−{share(loss)}": (1 - loss) * ocean.carrying_capacity},
        ),
        vary(
            "Growth rate of the stock",
            "growth_rate",
            either_way(ocean.growth_rate, changes.growth_rate_change, least=0.0),
        ),
        vary(
            "Growth of demand",
            "demand_growth",
            either_way(ocean.demand_growth, changes.demand_growth_change, least=-np.inf),
        ),
    )


def misjudged(ocean: Ocean, field: str, error: float, record: Recorded) -> History:
    """The history with `field` too low by the share `error`, and too high by it."""
    settings = getattr(ocean, field) * np.array([1 - error, 1 + error])
    return History.of(replace(ocean, **{field: settings}), record)


@dataclass(frozen=True)
class Levers:
    """The setting of each lever that alone just averts the crisis, or None where none does."""

    demand_growth: float | None
    aquaculture_growth: float | None
    bycatch_factor: float | None
    without_bycatch: Path


def levers(outlook: Outlook) -> Levers:
    ocean = outlook.ocean
    return Levers(
        least_move(outlook, "demand_growth", ocean.demand_growth - WIDEST_MOVE),
        least_move(outlook, "aquaculture_growth", ocean.aquaculture_growth + WIDEST_MOVE),
        least_move(outlook, "bycatch_factor", 1.0),
        outlook.forecast(replace(ocean, bycatch_factor=1.0)),
    )


def least_move(outlook: Outlook, field: str, furthest: float) -> float | None:
    """The setting nearest the present one, towards `furthest`, that keeps the stock above the line.

    Each round runs a batch of settings, and narrows to the pair between which the crisis goes.
    """
    near, far = getattr(outlook.ocean, field), furthest
    for _ in range(_SEARCH_ROUNDS):
        settings = np.linspace(near, far, _SEARCH_POINTS)
        stocks = replace(outlook.ocean, **{field: settings}).run(outlook.start, outlook.times)
        safe = np.flatnonzero(stocks.min(axis=0) > outlook.crisis_line)
        if len(safe) == 0:
            return None
        if safe[0] == 0:
            return float(near)
        near, far = settings[safe[0] - 1], settings[safe[0]]
    return float(far)


@dataclass(frozen=True)
class Experiments:
    """The source's runs, each made when first asked for.

    `capture` must have the `FEWEST_YEARS` years that end in the base year.
    """

    parameters: Parameters
    capture: CaptureTable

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

    @property
    def refuted(self) -> bool:
        """Whether the table's catches would have emptied the sea, so that no forecast can stand."""
        return self.recorded.empty_year is not None

    @cached_property
    def least_capacity(self) -> float | None:
        """The least capacity, to two figures, with which the table leaves the sea out of crisis."""
        past = self.history
        steps = np.geomspace(1.0, MOST_CAPACITY / past.ocean.carrying_capacity, 1500)
        capacities = np.unique([float(f"{it:.2g}") for it in past.ocean.carrying_capacity * steps])
        runs = History.of(replace(past.ocean, carrying_capacity=capacities), past.record)
        enough = runs.stocks.min(axis=0) > (1 - self.parameters.crisis_depletion) * capacities
        return float(capacities[enough][0]) if enough.any() else None

    def with_inputs(self, **changes: object) -> Self:
        """The same table under other top-level inputs, which are not checked again."""
        return replace(self, parameters=self.parameters.model_copy(update=changes))

    def with_aquaculture(self, **changes: float) -> Self:
        return self.with_inputs(aquaculture=self.parameters.aquaculture.model_copy(update=changes))

    @cached_property
    def modelled(self) -> Path:
        """The years of the table, with the fitted demand in its place."""
        return replace(self.recorded, stocks=self.history.modelled(self.fitted))

    @cached_property
    def past(self) -> Path:
        """The run that the forecast carries on: the fitted one, as in the source.

        The table's own is taken if the two end on opposite sides of the crisis line.
        """
        fitted, table = (it.final > self.crisis_line for it in (self.modelled, self.recorded))
        return self.modelled if fitted == table or self.refuted else self.recorded

    @cached_property
    def outlook(self) -> Outlook:
        given, start = self.parameters, self.past.final
        return Outlook(self.ocean, start, self.crisis_line, given.base_year, given.horizon)

    @cached_property
    def forecast(self) -> Path:
        """The model's run from the first year of the table to the end of the forecast."""
        past, future = self.past, self.outlook.baseline
        years = np.concatenate([past.years[:-1], future.years])
        return Path(years, np.concatenate([past.stocks[:-1], future.stocks]), self.crisis_line)

    @cached_property
    def sensitivities(self) -> Sensitivities:
        return sensitivities(self.outlook, self.parameters.scenarios)

    def misjudged(self, field: str) -> tuple[Path, Path]:
        """The history with `growth_rate` or `carrying_capacity` lower, and higher."""
        error = self.parameters.scenarios.history_error
        runs = misjudged(self.history.ocean, field, error, self.history.record)
        low, high = (replace(self.recorded, stocks=stocks) for stocks in runs.stocks.T)
        return low, high

    @cached_property
    def levers(self) -> Levers:
        return levers(self.outlook)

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
