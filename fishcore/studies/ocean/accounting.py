"""Four ways to turn the table into removals from the sea. This is our addition."""

from dataclasses import dataclass, replace
from itertools import product

from fishcore.studies.ocean.history import History
from fishcore.studies.ocean.model import Ocean, Outlook, Path


@dataclass(frozen=True)
class Accounting:
    """One way of counting, its history, and the forecast that the source's equation then gives."""

    farmed_as_wild: bool
    with_bycatch: bool
    history: Path
    demand_growth: float
    forecast: Path

    @property
    def label(self) -> str:
        farmed = "Aquaculture as wild catch" if self.farmed_as_wild else "Aquaculture taken out"
        return f"{farmed}, {'with' if self.with_bycatch else 'no'} bycatch"

    @property
    def crisis_year(self) -> float | None:
        return self.history.crisis_year or self.forecast.crisis_year


def accountings(history: History, outlook: Outlook) -> tuple[Accounting, ...]:
    """Demand is refitted to each history, and each forecast starts where its history ends."""
    ways = list(product((False, True), (True, False)))
    past, future = history.ocean, outlook.ocean
    oceans = Ocean.stack(
        replace(
            past, relief=0.0 if wild else past.relief, bycatch_factor=past.bycatch_factor**killed
        )
        for wild, killed in ways
    )
    batch = History.of(oceans, history.record)
    fits = batch.fitted()
    change = future.demand_growth - history.fitted().demand_growth
    refitted = replace(
        future, demand_level=fits.demand_level, demand_growth=fits.demand_growth + change
    )
    forecasts = refitted.run(batch.stocks[-1], outlook.times)
    years, line = outlook.base_year + batch.times, outlook.crisis_line
    return tuple(
        Accounting(
            *way,
            Path(years, batch.stocks[:, i], line),
            float(fits.demand_growth[i]),
            Path(outlook.years, forecasts[:, i], line),
        )
        for i, way in enumerate(ways)
    )
