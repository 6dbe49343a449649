"""The spread of the crisis year, and the Sobol' indices of its inputs. This is our addition.

Every draw goes through the whole study again: history, fit of demand, and forecast. Standard
errors come from repeating the design with independent scrambles.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import qmc, sobol_indices

from fishcore.dynamics.risk import Estimate
from fishcore.dynamics.stepping import time_grid
from fishcore.models.arrays import Array, Values
from fishcore.studies.ocean.history import History
from fishcore.studies.ocean.model import Outlook, first_fall
from fishcore.studies.ocean.parameters import Parameters

DESIGNS = 8
_COARSE_STEP = 1.0
_BATCH = 4096


@dataclass(frozen=True)
class Input:
    """An input that is drawn evenly between two limits."""

    name: str
    low: float
    high: float
    unit: str


@dataclass(frozen=True)
class Indices:
    """The outcomes, a row for each design, and the share of their variance due to each input."""

    outcomes: Array
    first_order: Estimate
    total: Estimate


def sobol(model: Callable[[Array], Array], inputs: int, samples: int, seed: int) -> Indices:
    """Sobol' indices of `model`, which takes points of the unit cube as columns."""
    generators = np.random.default_rng(seed).spawn(DESIGNS)
    draws = np.array([qmc.Sobol(2 * inputs, rng=rng).random(samples) for rng in generators])
    a, b = np.split(draws.transpose(2, 0, 1), 2)
    crossed = [np.where(np.arange(inputs)[:, None, None] == i, b, a) for i in range(inputs)]
    points = np.stack([a, b, *crossed], axis=1).reshape(inputs, -1)
    batches = np.array_split(points, -(-points.shape[1] // _BATCH), axis=1)
    values = np.concatenate([model(batch) for batch in batches]).reshape(-1, DESIGNS, samples)
    found = sobol_indices(func={"f_A": values[0], "f_B": values[1], "f_AB": values[2:]}, n=samples)
    return Indices(
        np.hstack([values[0], values[1]]),
        Estimate.mean_of(found.first_order.T),
        Estimate.mean_of(found.total_order.T),
    )


@dataclass(frozen=True)
class Spread:
    """A draw with no crisis counts as `last_year`."""

    inputs: tuple[Input, ...]
    indices: Indices
    base_year: int
    last_year: int

    @property
    def years(self) -> Array:
        return self.indices.outcomes.ravel()

    def quantile(self, share: float) -> Estimate:
        return Estimate.mean_of(np.quantile(self.indices.outcomes, share, axis=-1))

    def share_before(self, year: float) -> Estimate:
        return Estimate.mean_of((self.indices.outcomes < year).mean(axis=-1))

    @property
    def no_crisis(self) -> Estimate:
        before = self.share_before(self.last_year)
        return Estimate(1 - before.value, before.error)

    @property
    def driver(self) -> Input | None:
        """The input with the largest total index, unless the year does not vary at all."""
        total = self.indices.total.value
        return self.inputs[int(total.argmax())] if total.max() > 0 else None


def spread(history: History, outlook: Outlook, parameters: Parameters) -> Spread:
    inputs = _inputs(history, outlook, parameters)
    low, high = np.array([(it.low, it.high) for it in inputs]).T[..., None]

    def model(points: Array) -> Array:
        return crisis_years(history, outlook, *(low + points * (high - low)))

    found = sobol(model, len(inputs), parameters.trust.samples, parameters.trust.seed)
    return Spread(inputs, found, parameters.base_year, parameters.last_year)


def crisis_years(
    history: History,
    outlook: Outlook,
    growth_rate: Array,
    carrying_capacity: Array,
    bycatch_factor: Array,
    aquaculture_growth: Array,
    demand_change: Array,
) -> Array:
    """The crisis year of each draw, whose crisis line is the same share of its own capacity."""
    oceans = replace(
        history.ocean,
        growth_rate=growth_rate,
        carrying_capacity=carrying_capacity,
        bycatch_factor=bycatch_factor,
    )
    past = History.of(oceans, history.record, _COARSE_STEP)
    fitted = past.fitted()
    before = past.modelled(fitted)
    future = replace(
        fitted,
        aquaculture_growth=aquaculture_growth,
        demand_growth=fitted.demand_growth + demand_change,
    )
    times = time_grid(outlook.horizon, _COARSE_STEP)
    stocks = np.concatenate([before[:-1], future.run(before[-1], times)])
    line = outlook.crisis_line * carrying_capacity / outlook.ocean.carrying_capacity
    moments = first_fall(np.concatenate([past.times[:-1], times]), stocks, line)
    return outlook.base_year + np.where(np.isnan(moments), outlook.horizon, moments)


def _inputs(history: History, outlook: Outlook, parameters: Parameters) -> tuple[Input, ...]:
    """The source's own ranges around the present settings, and ours for the bycatch."""
    ocean, changes = outlook.ocean, parameters.scenarios

    def around(name: str, value: Values, reach: Values, unit: str, least: float = -np.inf) -> Input:
        return Input(name, max(float(value - reach), least), float(value + reach), unit)

    rate, capacity, error = ocean.growth_rate, ocean.carrying_capacity, changes.history_error
    farming = (changes.fast_aquaculture - changes.slow_aquaculture) / 2
    change = ocean.demand_growth - history.fitted().demand_growth
    return (
        around("growth rate of the stock", rate, error * rate, "per year"),
        around("carrying capacity", capacity, error * capacity, "Mt"),
        around("bycatch factor", ocean.bycatch_factor, parameters.trust.bycatch_error, "", 1.0),
        around("growth of aquaculture", ocean.aquaculture_growth, farming, "per year", -0.9),
        around(
            "growth of demand", change, changes.demand_growth_change, "per year, added to the fit"
        ),
    )
