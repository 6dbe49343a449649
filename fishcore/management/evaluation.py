"""Every rule on one stock: as it stands, tuned to the acceptable risk, and under each stress.

Tuning has draws of its own. Every score that is reported comes from a second set, which all rules
and stresses share.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fishcore.management.cases import Case
from fishcore.management.data import Data
from fishcore.management.loop import World, first_catch, rebuilding_years, run
from fishcore.management.rules import Rule
from fishcore.management.scores import Outcome, Scores, standard_error
from fishcore.management.stresses import BASE, STRESSES, Stress
from fishcore.models.arrays import Values

TUNING, FRESH = 1, 2

MARGIN = 2
"""Tuning aims this many standard errors under the tolerance, or half its results would fail."""

_MOST_TRIALS = 7
_LEVER_DECIMALS = 2


class NoFishing(Rule):
    """What no rule can improve on."""

    key, name, needs_index = "no-fishing", "No fishing", False

    def advise(self, data: Data) -> Values:
        return 0.0


@dataclass(frozen=True)
class Trial:
    """A rule at one setting, in the base case. `tuning_error` is the part of the yield's standard
    error that comes of finding the setting by simulation."""

    rule: Rule
    next_catch: float | None
    outcome: Outcome
    safe: bool
    tuning_error: float = 0.0

    @property
    def scores(self) -> Scores:
        return self.outcome.scores

    def as_dict(self) -> dict[str, Any]:
        rule = {"lever": self.rule.lever, "setting": self.rule.setting, "safe": self.safe}
        return {"next_catch": self.next_catch} | self.scores.as_dict() | rule


@dataclass(frozen=True)
class Result:
    """`tuned` is None if no setting was safe in tuning. The `stressed` outcomes are of `best`."""

    standard: Trial
    tuned: Trial | None
    stressed: dict[Stress, Outcome]

    @property
    def best(self) -> Trial:
        return self.tuned or self.standard

    @property
    def name(self) -> str:
        return self.standard.rule.name

    @property
    def outcomes(self) -> dict[Stress, Outcome]:
        return {BASE: self.best.outcome} | self.stressed

    def as_dict(self) -> dict[str, Any]:
        rule = self.standard.rule
        return {
            "key": rule.key,
            "name": rule.name,
            "origin": rule.origin,
            "controls": "effort" if rule.sets_effort else "catch",
            **self.standard.as_dict(),
            "tuned": self.tuned and self.tuned.as_dict(),
            "stresses": {it.key: found.scores.as_dict() for it, found in self.stressed.items()},
        }


@dataclass(frozen=True)
class Evaluation:
    """`unusable` has each rule that this stock cannot follow, with what it lacks."""

    case: Case
    results: tuple[Result, ...]
    unfished: Result
    unusable: tuple[tuple[Rule, str], ...]

    @classmethod
    def of(cls, case: Case) -> "Evaluation":
        unusable = tuple((it, lack) for it in case.rules if (lack := _lacking(case, it)))
        tuning, fresh = case.world(TUNING), case.world(FRESH)
        results = [_result(case, it, tuning, fresh) for it in case.rules if not _lacking(case, it)]
        closed = trial(case, NoFishing(), fresh)
        unfished = Result(closed, None, stressed(case, closed.rule, fresh))
        return cls(case, tuple(results), unfished, unusable)

    @cached_property
    def ranking(self) -> list[Result]:
        """The safe rules that can give a catch for next year, the one with the most yield first."""
        safe = [it for it in self.results if it.best.safe and it.best.next_catch is not None]
        return sorted(safe, key=lambda it: -it.best.scores.relative_yield)

    @property
    def recommended(self) -> Result | None:
        return next(iter(self.ranking), None)

    @property
    def tied(self) -> list[Result]:
        """The others whose yield is within two standard errors of the recommended rule's."""
        return [it for it in self.ranking[1:] if (gap := self.lead_over(it))[0] <= 2 * gap[1]]

    def lead_over(self, other: Result) -> tuple[float, float]:
        """The recommended rule's extra yield, and its standard error, from pairs and tuning."""
        first, second = self.ranking[0].best, other.best
        gaps = first.scores.yields - second.scores.yields
        errors = [gaps.std(ddof=1) / np.sqrt(len(gaps)), first.tuning_error, second.tuning_error]
        return float(gaps.mean()), float(np.linalg.norm(errors))

    def breaking(self, result: Result) -> list[Stress]:
        """The stresses under which a rule is not safe, the worst first."""
        risks = {stress: outcome.scores.risk3 for stress, outcome in result.stressed.items()}
        return sorted(
            (it for it in risks if risks[it] > self.case.tolerance), key=lambda s: -risks[s]
        )

    def as_dict(self) -> dict[str, Any]:
        """Plain values, ready for `json.dumps`."""
        case, first = self.case, self.recommended
        settings = case.settings.model_dump(exclude={"own"}) | {
            "tolerance": case.tolerance,
            "process_error": case.outset.belief.process_error,
            "index_error": case.outset.belief.index_error if case.has_index else None,
            "blim_over_bmsy": case.limit,
            "risk_years": [rebuilding_years(case.settings.years) + 1, case.settings.years],
            "seed": case.seed,
        }
        recommended = first and {
            "key": first.best.rule.key,
            "name": first.name,
            **first.best.as_dict(),
            "tied_with": [it.best.rule.key for it in self.tied],
            "broken_by": [stress.key for stress in self.breaking(first)],
        }
        return {
            "stock": case.name,
            "unit": case.unit,
            "first_year": case.first_year,
            "settings": settings,
            "rules": [result.as_dict() for result in self.results],
            "unusable": [
                {"key": it.key, "name": it.name, "needs": why} for it, why in self.unusable
            ],
            "no_fishing": self.unfished.standard.scores.as_dict(),
            "recommended": recommended,
            "notes": list(case.notes),
        }


def _lacking(case: Case, rule: Rule) -> str:
    if rule.needs_index and not case.has_index:
        return "an index of abundance"
    return "a recent catch" if rule.needs_catch and not case.outset.reference else ""


def trial(case: Case, rule: Rule, world: World, opening: float | None = None) -> Trial:
    outcome = Outcome.of(run(rule, case.outset, world, opening=opening), case.limit)
    safe = outcome.scores.risk3 <= case.tolerance
    return Trial(rule, first_catch(rule, case.outset), outcome, safe)


def stressed(case: Case, rule: Rule, world: World) -> dict[Stress, Outcome]:
    """A stock that has a threshold already is not given a second."""
    stresses = [it for it in STRESSES if not (it.threshold and case.has_threshold)]
    return {it: Outcome.of(run(rule, case.outset, world, it), case.limit) for it in stresses}


def _result(case: Case, rule: Rule, tuning: World, fresh: World) -> Result:
    standard, tuned = trial(case, rule, fresh), None
    if found := tune(case, rule, tuning):
        lever, error = found
        same = lever == rule.lever
        tuned = standard if same else trial(case, replace(rule, lever=lever), fresh)
        tuned = replace(tuned, tuning_error=error)
    if standard.safe and not (tuned and tuned.safe and _yields_as_much(tuned, standard)):
        tuned = standard
    return Result(standard, tuned, stressed(case, (tuned or standard).rule, fresh))


def _yields_as_much(first: Trial, second: Trial) -> bool:
    return first.scores.relative_yield >= second.scores.relative_yield


def tuning_target(case: Case) -> float:
    error = standard_error(case.tolerance, case.settings.replicates)
    return max(case.tolerance - MARGIN * error, case.tolerance / 2)


def tune(case: Case, rule: Rule, world: World) -> tuple[float, float] | None:
    """The lever with the most yield of the safe ones tried, and that yield's tuning error."""
    target, tried = tuning_target(case), dict[float, Scores]()
    for lever in _search(rule.span, target, tried):
        tried[lever] = Scores.of(run(replace(rule, lever=lever), case.outset, world), case.limit)
    safe = [lever for lever, scores in tried.items() if scores.risk3 <= target]
    if not safe:  # The least fishing may still be within the tolerance, though not by the margin.
        return (min(tried), 0.0) if tried[min(tried)].risk3 <= case.tolerance else None
    rising = [tried[lever] for lever in sorted(tried)]
    risks = np.maximum.accumulate([it.risk3 for it in rising])
    edges = target + standard_error(target, case.settings.replicates) * np.array([-1, 1])
    low, high = np.interp(edges, risks, [it.relative_yield for it in rising])
    return max(safe, key=lambda lever: tried[lever].relative_yield), float(abs(high - low) / 2)


def _search(
    span: tuple[float, float], target: float, tried: dict[float, Scores]
) -> Iterator[float]:
    """Levers that close in on the `target` risk. The caller adds each one's scores to `tried`.

    After the two ends it is false position on √risk, kept from the edges of the bracket.
    """
    low, high = span
    yield high
    if tried[high].risk3 <= target:
        return
    yield low
    if tried[low].risk3 > target:
        return
    for _ in range(_MOST_TRIALS - 2):
        below, aim, above = np.sqrt([tried[low].risk3, target, tried[high].risk3])
        share = float(np.clip((aim - below) / (above - below), 0.3, 0.7))
        lever = round(low + share * (high - low), _LEVER_DECIMALS)
        if lever in tried:
            return
        yield lever
        low, high = (lever, high) if tried[lever].risk3 <= target else (low, lever)
