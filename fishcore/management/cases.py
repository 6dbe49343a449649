"""A stock made ready for the loop, from its assessment or from a growth law."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np

from fishcore.assessment.catch_rules import CLOSURE, mean_of_known
from fishcore.assessment.production import growth_law
from fishcore.assessment.results import Assessment
from fishcore.errors import InputError
from fishcore.formatting import number
from fishcore.inputs.rule_settings import RuleSettings
from fishcore.inputs.schema import RiskSettings
from fishcore.management.data import Belief
from fishcore.management.loop import Outset, Truths, World
from fishcore.management.operating_models import Biomass
from fishcore.management.own_rules import PresentLaw, from_tables
from fishcore.management.refit import LEAST_VARIANCE
from fishcore.management.rules import Rule, standard_rules
from fishcore.models.arrays import Array, Values
from fishcore.models.growth import BoundedGrowth, Threshold, msy, msy_effort
from fishcore.studies.fishery.model import Study

TOLERANCE = 0.05
"""ICES's limit on risk 3."""

USUAL_PROCESS_ERROR = 0.1
"""For a fit that takes growth as exact, and so has no estimate of it."""

Draw = Callable[[int, np.random.Generator], Truths]

_BELIEF_DRAWS = 20_000
_FULLEST = 1.2
_STEADY_YEARS = 10
_FASTEST = 1.5
_MOST_STEPS = 40
_IN_A_YEAR = {"hour": 8766, "day": 365.25, "week": 365.25 / 7, "month": 12, "quarter": 4}
_IN_A_YEAR |= {"year": 1, "decade": 0.1}


class UntestableError(InputError):
    """The stock is sound, but yearly rules mean nothing for it."""


@dataclass(frozen=True)
class Case:
    """`limit` is Blim as a share of Bmsy. `first_year` is None for a stock with no calendar."""

    name: str
    unit: str
    first_year: int | None
    outset: Outset
    draw: Draw
    settings: RuleSettings
    rules: tuple[Rule, ...]
    seed: int
    limit: float = CLOSURE
    tolerance: float = TOLERANCE
    has_threshold: bool = False
    notes: tuple[str, ...] = ()

    @property
    def has_index(self) -> bool:
        return self.outset.has_index

    def world(self, stream: int) -> World:
        """Each `stream` has its own stocks and luck."""
        random = np.random.default_rng([self.seed, stream])
        return World.drawn(self.draw(self.settings.replicates, random), self.settings, random)


def from_assessment(fit: Assessment, settings: RuleSettings) -> Case:
    series, draw = fit.series, partial(_assessed, fit, settings)
    # Not the stock's seed: what the manager believes must not move with the luck of the test.
    belief = _belief(draw(_BELIEF_DRAWS, np.random.default_rng(0)))
    belief = replace(belief, msy=fit.calibrated.estimates["MSY"].value)
    notes = []
    if len(fit.indices) > 1:
        notes.append("The indices are joined in one: the geometric mean of the biomass they imply.")
    return Case(
        series.name,
        series.unit,
        int(series.years[-1]) + 1,
        Outset(series.catch, _one_index(fit), belief, settings.last_advice),
        draw,
        settings,
        (*standard_rules(), *from_tables(settings.own)),
        fit.seed,
        tolerance=settings.tolerance or TOLERANCE,
        notes=tuple(notes),
    )


def _assessed(
    fit: Assessment, settings: RuleSettings, count: int, random: np.random.Generator
) -> Truths:
    """Status and MSY are calibrated draws. Fmsy, the shape and the errors are the fit's own.

    The two are paired by their rank in the catch at Fmsy, so that a small and depleted stock is
    also as slow as the fit says that it must be to have borne the catches. The status is that of
    the last catch year, so each stock is taken through that year.
    """
    own, found = fit.fit.ensemble, fit.calibrated.sample(count, random)
    picked = random.integers(len(own.rate), size=count)
    ours, theirs = (it["B_over_Bmsy"] * it["MSY"] for it in (own.quantities, found))
    picked = picked[np.argsort(ours[picked])][np.argsort(np.argsort(theirs))]
    law = partial(growth_law, own.model, own.rate[picked], exponent=_each(own.exponent, picked))
    growth = law(found["MSY"] / msy(law(1.0)))
    last = np.minimum(found["B_over_Bmsy"] * growth.msy_stock, _FULLEST * growth.carrying_capacity)
    stock = Biomass.of(growth, last)
    # The fit's shocks are independent. Given memory, they shrink to add up to as much over time.
    shrunk = math.sqrt((1 - settings.memory) / (1 + settings.memory))
    process = USUAL_PROCESS_ERROR if own.process_sd is None else shrunk * own.process_sd[picked]
    process = _given(settings.process_error, process)
    after = stock.advance(last, fit.series.catch[-1], 0.0, 1.0).state
    first = after * random.lognormal(-(process**2) / 2, process, count)
    expected, error = _index_now(fit, picked)
    return Truths(
        replace(stock, first=first),
        expected / stock.status(last),
        process,
        _given(settings.index_error, error),
    )


def _each(values: Values, picked: Values) -> Values:
    return values[picked] if np.ndim(values) else values


def _given(setting: float | None, usual: Values) -> Values:
    return usual if setting is None else setting


def _scales(fit: Assessment) -> Array:
    """What each index is divided by before they are joined. A lone index keeps its unit."""
    return np.array([it.catchability.value if fit.indices[1:] else 1.0 for it in fit.indices])


def _one_index(fit: Assessment) -> Array:
    if not fit.indices:
        return np.full(len(fit.series.catch), np.nan)
    values = np.transpose([it.index.values for it in fit.indices]) / _scales(fit)
    return np.asarray(np.exp(mean_of_known(np.log(values))) if fit.indices[1:] else values[:, 0])


def _index_now(fit: Assessment, picked: Values) -> tuple[Values, Values]:
    """The index expected in the last catch year, and its error. With none, its level is 1.

    The surveys that go on are those with a value in the last five years that have any.
    """
    if not fit.indices:
        return 1.0, 0.0
    own, seen = fit.fit.ensemble, np.isfinite([it.index.values for it in fit.indices])
    going = seen[:, np.flatnonzero(seen.any(axis=0))[-5:]].any(axis=1)
    stated = [
        0.0 if it.index.log_errors is None else np.mean(it.index.log_errors[years][-5:] ** 2)
        for it, years in zip(fit.indices, seen, strict=True)
    ]
    variances = own.index_sd[:, picked] ** 2 + np.array(stated)[:, None]
    catchability = np.log(own.catchability[:, picked] / _scales(fit)[:, None])[going].mean(axis=0)
    error = np.sqrt(variances[going].sum(axis=0)) / going.sum()
    return np.exp(catchability) * own.biomass[-2, picked], error


def _belief(truths: Truths) -> Belief:
    """A lognormal with the medians and central 68% of the truths, whose tails may be heavier."""
    stock: Any = truths.stock
    status = stock.status(stock.first)
    logs = np.log([status, stock.msy, stock.msy / stock.bmsy, truths.msy_index * status])
    least, low, middle, high, most = np.quantile(logs, [0.01, 0.16, 0.5, 0.84, 0.99], axis=1)
    covariance = np.cov(np.clip(logs.T, least, most).T)
    scale = (high - low) / 2 / np.sqrt(np.maximum(np.diag(covariance), 1e-12))
    peak = np.median(stock.bmsy / stock.growth.carrying_capacity)
    exponents = np.geomspace(0.2, 30, 1000)  # It passes over 1, where the formula is 0/0.
    exponent = exponents[np.abs(exponents ** (1 / (1 - exponents)) - peak).argmin()]
    status, yield_, fmsy, index = np.exp(middle).tolist()
    return Belief(
        status,
        yield_,
        fmsy,
        index,
        covariance * np.outer(scale, scale) + LEAST_VARIANCE * np.eye(4),
        float(exponent),
        float(np.median(truths.process_error)),
        float(np.median(truths.index_error)),
    )


def from_law(
    name: str,
    unit: str,
    growth: BoundedGrowth,
    *,
    start: float,
    catch: float,
    risk: RiskSettings,
    danger: float,
    settings: RuleSettings,
) -> Case:
    """A stock with no data, in continuous time. Its index is a count of the stock itself.

    Its past is taken to be ten steady years at the `start` and the `catch`. Blim is ICES's, or the
    stock `danger` if that is higher.
    """
    capacity, fmsy, bmsy = growth.carrying_capacity, msy_effort(growth), float(growth.msy_stock)
    steps = max(4, math.ceil(2 * growth(0.999 * capacity) / (0.001 * capacity)))
    if fmsy > _FASTEST or steps > _MOST_STEPS:
        raise UntestableError(
            f"this stock renews itself within a year (Fmsy is {number(fmsy)} per year), so rules "
            "that act once a year on older counts cannot be tested on it"
        )
    draw = partial(_supposed, growth, start, steps, risk, settings)
    belief = _belief(draw(_BELIEF_DRAWS, np.random.default_rng(0)))
    belief = replace(belief, status=start / bmsy, msy=float(msy(growth)), fmsy=fmsy, index=start)
    catches, counts = np.full(_STEADY_YEARS, catch), np.full(_STEADY_YEARS, start)
    return Case(
        name,
        unit,
        None,
        Outset(catches, counts, belief, settings.last_advice),
        draw,
        settings,
        (*standard_rules(), *from_tables(settings.own)),
        risk.seed,
        limit=max(CLOSURE, danger / bmsy),
        tolerance=settings.tolerance or risk.tolerance,
        has_threshold=isinstance(growth, Threshold),
    )


def _supposed(
    law: Any,
    start: float,
    steps: int,
    risk: RiskSettings,
    settings: RuleSettings,
    count: int,
    random: np.random.Generator,
) -> Truths:
    """Each parameter and the start are out by a lognormal factor of their own."""
    factors = {it.name: random.lognormal(0.0, risk.parameter_error, count) for it in fields(law)}
    growth = replace(law, **{name: getattr(law, name) * by for name, by in factors.items()})
    stock = Biomass.of(growth, start / random.lognormal(0.0, risk.count_error, count), steps)
    process = _given(settings.process_error, risk.noise)
    return Truths(stock, stock.bmsy, process, _given(settings.index_error, risk.count_error))


def from_fishery(study: Study) -> Case:
    """A file of data/fisheries/, with its rates and its noise turned into yearly ones."""
    file, period = study.file, study.terms.period
    periods, law = _IN_A_YEAR.get(period, 1), study.fishery.harvest
    noise = file.risk.noise * math.sqrt(periods)
    if noise > 1 and file.rules.process_error is None:
        raise UntestableError(
            f"a noise of {number(file.risk.noise)} each {period} comes to {number(noise)} a year, "
            "which is too much to test yearly rules; lower it, or give rules.process_error"
        )
    growth: Any = study.growth
    case = from_law(
        file.name,
        file.units.stock,
        replace(growth, rate=periods * growth.rate),
        start=file.starts[0],
        catch=periods * float(law(file.starts[0])),
        risk=file.risk.model_copy(update={"noise": noise}),
        danger=study.collapse_level,
        settings=file.rules,
    )
    notes = [f"The rules act once a year, so the file's rates per {period} are made yearly ones."]
    if period not in _IN_A_YEAR:
        notes = [f"The rules act once a year, and each {period} is taken to be one."]
    present = [PresentLaw.of(law, periods)] if study.lever else []
    return replace(
        case, rules=(*present, *case.rules), notes=() if period == "year" else tuple(notes)
    )
