"""An assessment in plain words: its calibrated status, and what may be caught."""

from collections.abc import Sequence
from dataclasses import dataclass

from fishcore.assessment.checks import check, unmet
from fishcore.assessment.methods import METHODS
from fishcore.assessment.next_catch import (
    MAX_RISE,
    RECENT_YEARS,
    Rule,
    Standing,
    amount,
    next_catch,
    recent_catch,
)
from fishcore.assessment.projection import Projection
from fishcore.assessment.results import Assessment
from fishcore.assessment.retrospective import Retrospective, retrospective
from fishcore.formatting import chance, percent, with_interval
from fishcore.inputs.series import Series

LIMIT_RISK = 0.1
"""A quota is advised only if its risk of going below half of Bmsy is at most this."""

TARGET_RISK = 0.4
"""Nor may its risk of ending below Bmsy be more than this."""

_NO_QUOTA = "Do not set a quota for several years on the strength of this fit."
_CAVEAT = (
    "This is a screening assessment. It treats the stock as one mass with fixed productivity, and "
    "takes the catches as complete and any index as proportional to abundance. Use it to decide "
    "where to look more closely, not in place of a full assessment."
)


@dataclass(frozen=True)
class Advice:
    """`next_catch` is for one year, by `rule`, and `basis` says how it was reached.

    `confident` says that the fit passed its checks. Only then is there a `quota`, which could stand
    for all the years projected: the largest within both risk limits. It is never above
    `next_catch`; nor MSY, which a large stock can seem to withstand for a few years; nor the
    largest catch on record, beyond which the model is untested.
    """

    status: str
    recommendations: tuple[str, ...]
    caveat: str
    confident: bool
    quota: float | None
    next_catch: float | None = None
    basis: str = ""
    rule: Rule | None = None


def advise(
    assessment: Assessment,
    projections: Sequence[Projection],
    retro: Retrospective | None = None,
    max_rise: float | None = MAX_RISE,
) -> Advice:
    """The retrospective is run if none is given. A `max_rise` of None lifts the cap on a rise."""
    checks = check(assessment, retro or retrospective(assessment))
    catch, confident = next_catch(Standing.of(assessment, checks), max_rise), not unmet(checks)
    method, quota = METHODS[assessment.method], None
    if confident:
        quota = _quota(assessment, projections, catch.value or 0.0)
        later = f"{_lasting(assessment.series, projections, quota)} {method.risk_caveat}"
    else:
        later = f"{_NO_QUOTA} {method.remedy}"
    said = (headline(assessment.series, catch.value), catch.basis, later.strip())
    return Advice(
        _status(assessment), said, _CAVEAT, confident, quota, catch.value, catch.basis, catch.rule
    )


def _likelihood(probability: float) -> str:
    scale = ((0.9, "very likely"), (0.6, "probably"), (0.4, "possibly"), (0.1, "probably not"))
    return next((words for least, words in scale if probability >= least), "very likely not")


def _status(fit: Assessment) -> str:
    found = fit.calibrated
    low, hard = found.overfished, found.overfishing
    biomass, pressure = (
        with_interval(each.value, each.lower, each.upper, digits=2)
        for each in (found.estimates["B_over_Bmsy"], found.estimates["F_over_Fmsy"])
    )
    doubt = "This fit cannot be relied on for the stock's status. Taken at face value, in"
    return (
        f"{doubt if fit.status_warnings else 'In'} {fit.series.years[-1]} the stock was "
        f"{_likelihood(low)} overfished (a chance of {chance(low)} that biomass was below Bmsy), "
        f"and it was {_likelihood(hard)} being fished too hard (a chance of {chance(hard)} that F "
        f"was above Fmsy). Calibrated against real stocks, B/Bmsy is {biomass} and F/Fmsy is "
        f"{pressure}, with 95% intervals in brackets."
    )


def headline(series: Series, catch: float | None) -> str:
    recent, years = recent_catch(series), series.years[-RECENT_YEARS:]
    period = f"{years[0]}–{years[-1]}"
    if not recent and not catch:
        return f"Nothing was caught in {period}, and no catch is advised for next year."
    if not catch:
        return "Cut fishing as far as can be borne until the stock rebuilds."
    limit = f"Keep next year's catch at or below {amount(series, catch)}"
    if not recent:
        return f"{limit}. Nothing was caught in {period}."
    change = f"{percent(abs(catch / recent - 1))} {'above' if catch > recent else 'below'}"
    change = "about" if change.startswith("0%") else change
    level = f"{amount(series, recent)} a year in {period}"
    return f"{limit}, which is {change} the recent catch ({level})."


def _quota(fit: Assessment, projections: Sequence[Projection], most: float) -> float | None:
    msy = fit.estimates["MSY"].value
    safe = [it.quota for it in projections if it.quota and it.quota <= msy and _is_safe(it)]
    return min(max(safe, default=0.0), float(fit.series.catch.max()), most) or None


def _is_safe(projection: Projection) -> bool:
    return (
        projection.below_limit.probability <= LIMIT_RISK
        and projection.below_bmsy.probability <= TARGET_RISK
    )


def _lasting(series: Series, projections: Sequence[Projection], quota: float | None) -> str:
    last = projections[0].years[-1]
    if quota is None:
        return f"No fixed quota can be advised up to {last}, so assess the stock again each year."
    return (
        f"If one quota must stand until {last}, keep it at or below {amount(series, quota)}, which "
        "is within the risk limits of the model's own projections."
    )
