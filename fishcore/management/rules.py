"""Harvest rules: the papers' and the agencies'. Each turns a manager's `Data` into advice.

The agencies' follow their programs: spict, cat3advice, icesAdvice, PEPtools, Stock Synthesis and
DLMtool. docs/harvest-rules.md says where we had to choose.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np

from fishcore.assessment.catch_rules import (
    index_ratio,
    mean_of_known,
    target_pressure,
    two_over_three,
)
from fishcore.assessment.next_catch import FRACTILE
from fishcore.formatting import number, percent
from fishcore.management.data import Data
from fishcore.models.arrays import Values
from fishcore.models.growth import Threshold

Origin = Literal["paper", "agency", "own"]

CHINOOK = Threshold(rate=1.05, carrying_capacity=4866.0, threshold=1043.0)
"""The Lower Skagit salmon of Steinworth, Wang and Zhang (2010), whose proportions others borrow."""


@dataclass(frozen=True, kw_only=True)
class Rule(ABC):
    """Advice is NaN where the rule has no answer. A higher `lever` always fishes harder."""

    lever: float = 1.0
    """The one number that tuning moves. Its default is the standard setting."""

    key = ""
    name = ""
    summary = ""
    lever_name = "its catch"
    """What the lever is a share of."""
    span = (0.05, 1.5)
    """The levers that tuning may try."""
    every = 1
    """Years between one piece of advice and the next."""
    needs_index = True
    needs_catch = False
    """Whether it works from a recent catch or advice, and so could never reopen a fishery."""
    sets_effort = False
    """Effort is in catch per unit of index. The catch then follows the stock, with no lag."""

    @property
    def origin(self) -> Origin:
        return "paper" if type(self) in PAPERS else "agency" if type(self) in AGENCIES else "own"

    @property
    def setting(self) -> str:
        return f"{percent(self.lever)} of {self.lever_name}"

    @abstractmethod
    def advise(self, data: Data) -> Values: ...


class _ShareOf(Rule):
    """A rule whose lever is a share of a reference point, which tuning never goes beyond."""

    span = (0.05, 1.0)


class ConstantCatch(_ShareOf):
    key, name, lever_name = "constant-catch", "Constant catch", "MSY"
    summary = "The same catch every year, a share of today's estimate of MSY."
    needs_index = False

    def advise(self, data: Data) -> Values:
        return self.lever * data.belief.msy


class ConstantEffort(_ShareOf):
    key, name, lever_name = "constant-effort", "Constant effort", "Fmsy"
    summary = "The same effort every year, so that the catch rises and falls with the stock."
    needs_index, sets_effort = False, True

    def advise(self, data: Data) -> Values:
        return self.lever * data.belief.msy / data.belief.msy_index


class CensusAndClosure(ConstantEffort):
    """The paper closes at the unstable equilibrium under Fmsy, which is K + T − Bmsy."""

    key, name = "census-closure", "Census and closure"
    closure = float((CHINOOK.carrying_capacity + CHINOOK.threshold) / CHINOOK.msy_stock - 1)
    summary = (
        f"Constant effort, but closed while the latest count is under {percent(closure)} of Bmsy."
    )
    needs_index = True

    def advise(self, data: Data) -> Values:
        return super().advise(data) * (data.latest_index > self.closure * data.belief.msy_index)


@dataclass(frozen=True, kw_only=True)
class PhasedQuota(_ShareOf):
    """Team 133's quota, MSY/(2 − t²/2500) for a stock below Bmsy and MSY for one above it."""

    quotas: tuple[float, ...] = ()
    """Each year's quota, where the paper's own are wanted in place of the formula."""

    key, name, lever_name = "phased-quota", "Phased quota", "the quota"
    summary = (
        "The catch slides over ten years to a quota. That is MSY, or for a stock below Bmsy starts "
        "at half of MSY and rises to it over 50 years."
    )
    needs_index = False

    def advise(self, data: Data) -> Values:
        time, belief = data.year + 0.5, data.belief
        quota = belief.msy / (2 - min(time / 50, 1) ** 2) if belief.status < 1 else belief.msy
        quota = self.quotas[data.year] if self.quotas else quota
        progress = min(time / 10, 1)
        return (1 - progress) * data.catch[:, data.history - 1] + progress * self.lever * quota


def fractile(median: Values, log_sd: Values, probability: float) -> Values:
    """A quantile of a lognormal catch."""
    return median * np.exp(log_sd * NormalDist().inv_cdf(probability))


class IcesHockeyStick(_ShareOf):
    key, name, lever_name = "ices-hockey-stick", "ICES hockey stick", "Fmsy"
    summary = (
        "A model is refitted each year. The advice is the 35th percentile of the catch at Fmsy, "
        "with less F below half of Bmsy, and none below 0.3 of it."
    )

    def advise(self, data: Data) -> Values:
        fit = data.estimate
        catch = self.lever * target_pressure(fit.status) * fit.status * fit.msy
        return fractile(catch, fit.catch_error, FRACTILE)


@dataclass(frozen=True, kw_only=True)
class IcesRb(Rule):
    """A r b m. The change is held within −30% and +20% only while the safeguard b is 1."""

    lever: float = 0.5

    key, name = "ices-rb", "ICES rb"
    summary = (
        "Every second year, the last advice times the index's trend, times a half, with a further "
        "cut if the index is near its lowest. ICES's last resort, built to lower the catch."
    )
    span, every, needs_catch = (0.3, 1.2), 2, True

    @property
    def setting(self) -> str:
        return f"m = {number(self.lever)}"

    def advise(self, data: Data) -> Values:
        trigger = 1.4 * np.nanmin(data.index[0, : data.history])
        safeguard = np.minimum(1.0, data.latest_index / trigger)
        change = index_ratio(data.index) * safeguard * self.lever
        return data.last_advice * np.where(safeguard < 1, change, np.clip(change, 0.7, 1.2))


class TwoOverThree(Rule):
    """A lever of 0.8 is ICES's precautionary buffer. A missing year leaves it with no answer."""

    key, name, lever_name = "two-over-three", "Two over three", "each advice"
    summary = (
        "Every second year, the last advice times the index of the last two years over that of the "
        "three before, by at most 20% either way. ICES has since replaced it."
    )
    span, every, needs_catch = (0.4, 1.1), 2, True

    def advise(self, data: Data) -> Values:
        ratio = data.index[:, -2:].mean(axis=1) / data.index[:, -5:-2].mean(axis=1)
        return self.lever * two_over_three(data.last_advice, ratio, buffer=False)


def p_star_buffer(p_star: float, sigma: float, years_after_assessment: int) -> float:
    """The acceptable catch over the overfishing limit. σ widens as the assessment ages."""
    return float(fractile(1, min(2, sigma * (1 + 0.075 * (years_after_assessment - 1))), p_star))


def forty_ten(depletion: Values) -> Values:
    """Stock Synthesis's factor on the acceptable catch, which makes the catch linear in B/K."""
    return np.clip(0.4 / depletion * (depletion - 0.1) / 0.3, 0.0, 1.0)


@dataclass(frozen=True, kw_only=True)
class FortyTen(Rule):
    """With the σ of a category 2 stock, for the first advice after each assessment."""

    lever: float = 0.45

    key, name = "forty-ten", "40-10 with P*"
    summary = (
        "A model is refitted every second year. The catch at Fmsy is cut by a buffer, and falls in "
        "a line to nothing as the stock goes from 40% to 10% of its unfished size."
    )
    span, every = (0.01, 0.5), 2

    @property
    def setting(self) -> str:
        return f"P* = {number(self.lever)}"

    def advise(self, data: Data) -> Values:
        fit = data.estimate
        acceptable = fit.status * fit.msy * p_star_buffer(self.lever, 1.0, 2)
        return acceptable * forty_ten(fit.status * data.belief.msy_depletion)


class IndexSlope(Rule):
    """DLMtool's Islope1. The lever scales the first advice, from which all the rest follow."""

    key, name, lever_name = "index-slope", "Index slope", "its first catch"
    summary = "Each year, the last advice moved by 0.4 times the index's slope over five years."
    needs_catch = True

    def advise(self, data: Data) -> Values:
        last = data.last_advice if data.advised else 0.8 * data.catch[:, -5:].mean(axis=1)
        years = np.flatnonzero(np.isfinite(data.index[0, -5:]))
        if len(years) < 2:
            return np.nan
        offsets = years - years.mean()
        slope = np.log(data.index[:, -5:][:, years]) @ offsets / (offsets @ offsets)
        return (1.0 if data.year else self.lever) * last * np.maximum(1 + 0.4 * slope, 0.0)


class IndexTarget(Rule):
    """DLMtool's Itarget1. Its reference catch and index are fixed when it is first used."""

    key, name = "index-target", "Index target"
    summary = (
        "Each year, a share of the recent catch that depends on how near the index is to a target, "
        "1.5 times its recent mean."
    )
    span, needs_catch = (0.05, 3.0), True

    def advise(self, data: Data) -> Values:
        catch = data.catch[0, : data.history][-5:].mean()
        usual = mean_of_known(data.index[0, : data.history][-10:])
        floor, target, recent = 0.8 * usual, 1.5 * usual, mean_of_known(data.index[:, -5:])
        above, below = 1 + (recent - floor) / (target - floor), (recent / floor) ** 2
        return 0.5 * self.lever * catch * np.where(recent > floor, above, below)


PAPERS: tuple[type[Rule], ...] = (ConstantCatch, ConstantEffort, CensusAndClosure, PhasedQuota)
AGENCIES: tuple[type[Rule], ...] = (
    IcesHockeyStick,
    IcesRb,
    TwoOverThree,
    FortyTen,
    IndexSlope,
    IndexTarget,
)


def standard_rules() -> tuple[Rule, ...]:
    return tuple(rule() for rule in (*PAPERS, *AGENCIES))
