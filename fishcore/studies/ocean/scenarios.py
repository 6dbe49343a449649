"""The source's changes to one input at a time, and the least change that averts the crisis."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fishcore.models.demand import Recorded
from fishcore.studies.ocean.history import History
from fishcore.studies.ocean.model import Ocean, Outlook, Path
from fishcore.studies.ocean.parameters import Scenarios
from fishcore.studies.ocean.phrases import points, share
from fishcore.wording import number

_SEARCH_POINTS, _SEARCH_ROUNDS = 129, 2
WIDEST_MOVE = 0.25
"""How far a yearly rate of growth is searched for a setting that averts the crisis."""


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
