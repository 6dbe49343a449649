"""Where the stock stands, and where each way of fishing would take it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from fishcore.assessment.production import Ensemble, step
from fishcore.assessment.results import Assessment, Band
from fishcore.formatting import percent
from fishcore.models.arrays import Array
from fishcore.models.growth import msy_effort
from fishcore.models.harvest import ConstantEffort, ConstantYield, Harvest, HockeyStick, NoHarvest

Kind = Literal["no-fishing", "current-catch", "fmsy", "quota", "hockey-stick"]

LIMIT = 0.5
"""The limit reference point, as a share of Bmsy."""

COLLAPSE = 0.05
"""A stock below this share of K has collapsed."""

RULE_EFFORT = 0.8
"""The hockey-stick rule's full effort, as a share of Fmsy."""

RULE_CLOSURE = 0.25
"""The stock at which that rule closes the fishery, as a share of Bmsy."""

_QUOTAS = (0.2, 0.4, 0.6, 0.8, 1.0, 1.2)


@dataclass(frozen=True)
class Kobe:
    """The probability of each quadrant in the last catch year. They add up to one."""

    healthy: float
    overfishing: float
    overfished: float
    both: float


@dataclass(frozen=True)
class Risk:
    """A probability, with the standard error that comes of having finitely many draws."""

    probability: float
    standard_error: float


@dataclass(frozen=True)
class Projection:
    """One way of fishing, from the year after the data.

    The risks are of ending below Bmsy, and of being below `LIMIT` or `COLLAPSE` in any year after
    the first, whose biomass no policy can change.
    """

    kind: Kind
    label: str
    quota: float | None
    years: NDArray[np.int64]
    b_over_bmsy: Band
    catch: Band
    mean_catch: float
    below_bmsy: Risk
    below_limit: Risk
    collapse: Risk


def kobe(assessment: Assessment) -> Kobe:
    """By the model's own draws. Overfished is B < Bmsy, and overfishing is F > Fmsy."""
    low, hard = assessment.draws["B_over_Bmsy"] < 1, assessment.draws["F_over_Fmsy"] > 1
    return Kobe(*(np.bincount(2 * low + hard, minlength=4) / len(low)).tolist())


def calibrated_kobe(assessment: Assessment) -> Kobe:
    found = assessment.calibrated
    low, hard, both = found.overfished, found.overfishing, found.both
    return Kobe(1 - low - hard + both, hard - both, low - both, both)


def project(assessment: Assessment, years: int = 10) -> tuple[Projection, ...]:
    """Every draw of the stock under each policy. All policies meet the same shocks."""
    if years < 2:
        raise ValueError(f"a projection needs at least 2 years, not {years}")
    stocks, convergence = assessment.fit.ensemble, assessment.convergence
    random = np.random.default_rng([assessment.seed, 1])
    process_sd = 0.0 if stocks.process_sd is None else stocks.process_sd
    shocks = np.exp(process_sd * random.standard_normal((years, len(stocks.rate))))
    effective = convergence.least_effective if convergence else len(stocks.rate)

    def risk(happens: NDArray[np.bool_]) -> Risk:
        share = float(happens.mean())
        return Risk(share, float(np.sqrt(share * (1 - share) / effective)))

    def projection(kind: Kind, label: str, harvest: Harvest) -> Projection:
        biomass, catch = _forward(stocks, harvest, shocks)
        relative = biomass / stocks.growth.msy_stock
        return Projection(
            kind,
            label,
            quota=harvest.quota if isinstance(harvest, ConstantYield) else None,
            years=assessment.series.years[-1] + 1 + np.arange(years),
            b_over_bmsy=Band.of(relative),
            catch=Band.of(catch),
            mean_catch=float(catch.mean()),
            below_bmsy=risk(relative[-1] < 1),
            below_limit=risk(relative[1:].min(axis=0) < LIMIT),
            collapse=risk(biomass[1:].min(axis=0) < COLLAPSE * stocks.capacity),
        )

    return tuple(projection(*policy) for policy in _policies(assessment))


def _policies(assessment: Assessment) -> Iterator[tuple[Kind, str, Harvest]]:
    """The two rules that set F know each draw's own Fmsy and biomass, as no manager would."""
    growth = assessment.fit.ensemble.growth
    fmsy, bmsy = msy_effort(growth), growth.msy_stock
    rule = HockeyStick(RULE_EFFORT * fmsy, limit=RULE_CLOSURE * bmsy, trigger=bmsy)
    yield "no-fishing", "No fishing", NoHarvest()
    yield "current-catch", "Current catch", ConstantYield(float(assessment.series.catch[-1]))
    yield "fmsy", "Fishing at Fmsy", ConstantEffort(fmsy)
    yield "hockey-stick", "Hockey-stick rule", rule
    for share in _QUOTAS:
        quota = ConstantYield(share * assessment.estimates["MSY"].value)
        yield "quota", f"Quota of {percent(share)} of MSY", quota


def _forward(stocks: Ensemble, harvest: Harvest, shocks: Array) -> tuple[Array, Array]:
    """Biomass and catch by year. A quota that the stock cannot supply takes what there is."""
    biomass, catch = np.empty((2, *shocks.shape))
    stock = stocks.biomass[-1]
    for year, shock in enumerate(shocks):
        available = step(stocks.growth, stock, 0.0)
        biomass[year], catch[year] = stock, np.minimum(harvest(stock), available)
        stock = (available - catch[year]) * shock
    return biomass, catch
