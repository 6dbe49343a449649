"""Stocks whose true state is known."""

from dataclasses import dataclass

import numpy as np

from fishcore.assessment.production import Ensemble, growth_law, step, usual_exponent
from fishcore.inputs.series import Index, Series
from fishcore.models.arrays import Array
from fishcore.models.growth import msy_effort
from fishcore.models.harvest import ConstantEffort

_FIRST_YEAR = 1981
_EFFORT_SD = 0.1
_HEAVIEST_EFFORT = 0.8


@dataclass(frozen=True)
class Simulated:
    """`truth` has the keys of an assessment's estimates. `biomass` runs to the year after."""

    series: Series
    truth: dict[str, float]
    biomass: Array


def simulate(
    seed: int = 0,
    *,
    years: int = 40,
    model: str = "schaefer",
    growth_rate: float = 0.35,
    carrying_capacity: float = 10_000.0,
    process_sd: float = 0.05,
    observation_sd: float = 0.15,
    indices: int = 1,
    peak: float = 1.8,
    final: float = 0.8,
    name: str = "Simulated stock",
) -> Simulated:
    """A stock that starts unfished, in tonnes.

    F/Fmsy climbs from 0.1 to `peak` over the first half of the years, holds until 65% of them have
    passed, falls to `final` by 80% and stays there; it varies by 10% from year to year. Index
    number j has a catchability of j/1000. Pella–Tomlinson has a shape of 0.5.
    """
    random = np.random.default_rng(seed)
    exponent = usual_exponent(model)
    growth = growth_law(model, growth_rate, carrying_capacity, exponent)
    plan = np.interp(np.linspace(0, 1, years), [0, 0.5, 0.65, 0.8], [0.1, peak, peak, final])
    efforts = plan * msy_effort(growth) * random.lognormal(0.0, _EFFORT_SD, years)
    biomass, catch = random.lognormal(0.0, process_sd, years + 1), np.empty(years)
    biomass[0] *= carrying_capacity
    for year, effort in enumerate(np.minimum(efforts, _HEAVIEST_EFFORT)):
        catch[year] = ConstantEffort(effort)(biomass[year])
        biomass[year + 1] *= step(growth, biomass[year], catch[year])
    observed = tuple(
        Index(
            "index" if indices == 1 else f"index{j}",
            j / 1000 * biomass[:-1] * random.lognormal(0.0, observation_sd, years),
        )
        for j in range(1, indices + 1)
    )
    rate, capacity, shape, sd = np.array([[growth_rate, carrying_capacity, exponent, process_sd]]).T
    stock = Ensemble(model, rate, capacity, shape, biomass[:, None], catch, sd)
    return Simulated(
        Series(name, _FIRST_YEAR + np.arange(years), catch, observed, unit="t"),
        {key: float(values[0]) for key, values in stock.quantities.items()},
        biomass,
    )
