"""An evaluation in plain words: which rule, what it may catch, and what would break it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fishcore.assessment.review import Review
from fishcore.formatting import capitalised, counted, fixed, listed, number, percent, share
from fishcore.inputs.rule_settings import RuleSettings
from fishcore.management.cases import Case, from_assessment
from fishcore.management.evaluation import FRESH, Evaluation, Result, Trial, trial
from fishcore.management.loop import FALLBACK, rebuilding_years
from fishcore.management.scores import Scores

_SAME = 0.01
"""Two catches this close, as a share of the larger, are not worth telling apart."""

_NEARLY = 0.9


def risk(probability: float) -> str:
    """To a decimal where that can decide between safe and not. No simulation shows a certainty."""
    if not 0.001 <= probability <= 0.99:
        return "under 0.1%" if probability < 0.5 else "over 99%"
    return percent(probability, 1 if probability < 0.0995 else 0)


def risk_and_error(scores: Scores) -> str:
    if not 0.001 <= scores.risk3 <= 0.99:
        return risk(scores.risk3)
    return f"{percent(scores.risk3, 1)} ± {percent(scores.risk3_error, 1)}"


def yield_and_error(found: Trial) -> str:
    error = math.hypot(found.scores.relative_yield_error, found.tuning_error)
    return f"{percent(found.scores.relative_yield)} ± {percent(max(error, 0.01))}"


def amount(case: Case, catch: float) -> str:
    return f"{number(catch)} {case.unit}".strip()


def titled(result: Result) -> str:
    """The rule and its setting: “Constant effort”, at 60% of Fmsy."""
    return f"“{result.name}”, at {result.best.rule.setting}"


def risk_years(case: Case) -> str:
    first, last = rebuilding_years(case.settings.years) + 1, case.settings.years
    if case.first_year is None:
        return f"years {first} to {last}"
    return f"{case.first_year + first - 1} to {case.first_year + last - 1}"


def meaning_of_safe(case: Case) -> str:
    return (
        f"A rule is called safe if, in each of {'the ' * (case.first_year is None)}"
        f"{risk_years(case)}, the chance of being below Blim ({number(case.limit, 2)} of Bmsy) is "
        f"at most {share(case.tolerance)}."
    )


def choice(found: Evaluation) -> str:
    """Which rule, or that there is none."""
    if (first := found.recommended) is None:
        closed = found.unfished.best
        if any(it.best.safe for it in found.results):
            return "No rule that can give a catch for next year is safe."
        if closed.safe:
            return (
                "No rule is safe at any setting that was tried. Only a closure is, with a risk of "
                f"{risk_and_error(closed.scores)}."
            )
        return f"No rule is safe: even with no fishing the risk is {risk_and_error(closed.scores)}."
    among = (
        "is the only safe rule" if not found.ranking[1:] else "has the most yield of the safe rules"
    )
    return (
        f"{titled(first)}, {among}: {yield_and_error(first.best)} of MSY, at a risk of "
        f"{risk_and_error(first.best.scores)}."
    )


def cautions(found: Evaluation) -> Iterator[str]:
    """How sure the choice is, and where it fails."""
    if (first := found.recommended) is None:
        return
    if tied := found.tied:
        names = listed((f"“{it.name}”" for it in tied), "or")
        yield f"The simulation cannot tell its yield from that of {names}."
    elif found.ranking[1:]:
        lead, error = found.lead_over(found.ranking[1])
        yield (
            f"It leads “{found.ranking[1].name}” by "
            f"{percent(lead, 1)} ± {percent(error, 1)} of MSY."
        )
    scores, tolerance = first.best.scores, found.case.tolerance
    if scores.risk3 + 2 * scores.risk3_error > tolerance:
        yield f"Its risk is within two standard errors of {share(tolerance)}, so may be just over."
    if scores.risk_rise > 2 * scores.risk3_error:
        years = found.case.settings.years
        yield f"Its risk is still rising at the end, so it is shown safe for {years} years only."
    yield breaks(found, first)
    if scores.early_risk3 > tolerance:
        yield (
            f"In the first {rebuilding_years(found.case.settings.years)} years, which are left for "
            f"rebuilding, its risk reaches {risk(scores.early_risk3)}. With no fishing that is "
            f"{risk(found.unfished.best.scores.early_risk3)}."
        )
    if first.best.rule.sets_effort:
        yield (
            "It limits effort, not catch. That serves only where effort can be held steady, and "
            "the catch per unit of effort falls in step with the stock."
        )
    if sturdier := sturdier_rule(found):
        yield sturdier


def breaks(found: Evaluation, result: Result) -> str:
    if not (broken := found.breaking(result)):
        return f"It stays safe under each of the {len(result.stressed)} stresses."
    worst, *others = broken
    closed = found.unfished.stressed[worst].scores.risk3
    said = (
        f"{capitalised(worst.phrase)} breaks it{' worst' * bool(others)}, raising the risk to "
        f"{risk(result.stressed[worst].scores.risk3)}"
    )
    said += f" ({risk(closed)} with no fishing)." if closed > found.case.tolerance else "."
    also = f" It is also over the limit with {listed((it.phrase for it in others), 'or')}."
    return said + also * bool(others)


def sturdier_rule(found: Evaluation) -> str:
    """A safe rule that gives up little yield, and that at least two fewer stresses break."""
    first, *others = found.ranking
    least = _NEARLY * first.best.scores.relative_yield
    near = [it for it in others if it.best.scores.relative_yield >= least]
    other = min(near, key=lambda it: len(found.breaking(it)), default=first)
    fewer, more = (len(found.breaking(it)) for it in (other, first))
    if fewer > more - 2:
        return ""
    return (
        f"{titled(other)}, is sturdier: it yields {percent(other.best.scores.relative_yield)} of "
        f"MSY, and fails under {fewer or 'none'} of the {len(first.stressed)} stresses, not {more}."
    )


def unusable(found: Evaluation) -> Iterator[str]:
    for lack in dict.fromkeys(lack for _, lack in found.unusable):
        names = listed((f"“{rule.name}”" for rule, why in found.unusable if why == lack), "or")
        remedy = " Give the last advice to test them." if lack == "a recent catch" else ""
        yield f"Without {lack}, this stock cannot use {names}.{remedy}"
    if silent := [f"“{it.name}”" for it in found.results if it.standard.next_catch is None]:
        yield (
            "The index has recent gaps, so there is no catch for next year by "
            f"{listed(silent, 'or')}. Such a rule is still tested, from the fallback, but is "
            "not recommended."
        )


def fallbacks(found: Evaluation) -> str:
    some = [
        f"{risk(scores.fallbacks)} of decisions by “{it.name}” "
        f"({risk(scores.fallbacks_above_blim)} with the stock still above Blim)"
        for it in found.results
        if (scores := it.standard.scores).fallbacks
    ]
    said = (
        "Where a refit fails, or a rule has no answer, the last advice is cut by "
        f"{percent(1 - FALLBACK)} and the replicate goes on."
    )
    when = f"happened in {listed(some)}" if some else "never happened"
    return f"{said} At the standard settings that {when}."


def assumptions(case: Case) -> str:
    settings, belief = case.settings, case.outset.belief
    counting = (
        f"The index has an error of {number(belief.index_error, 2)}, and is "
        f"{counted(settings.lag, 'year')} older than the catch that it sets. "
    )
    return (
        f"Each rule ran for {settings.years} years on the same {fixed(settings.replicates)} "
        f"replicates. Growth has yearly shocks of {number(belief.process_error, 2)}, with a "
        f"correlation of {number(settings.memory)} from one year to the next. "
        f"{counting * case.has_index}The catch misses the advice by "
        f"{number(settings.implementation_error)}. Shocks, errors and misses are standard "
        "deviations of logarithms, so 0.1 is about 10%."
    )


@dataclass(frozen=True)
class Findings:
    """An evaluation, and any assessment that it came from. Together they give one catch."""

    evaluation: Evaluation
    review: Review | None = None

    @classmethod
    def of(cls, review: Review, settings: RuleSettings) -> "Findings":
        return cls(Evaluation.of(from_assessment(review.assessment, settings)), review)

    @property
    def by_rule(self) -> float | None:
        first = self.evaluation.recommended
        return first.best.next_catch if first else None

    @cached_property
    def handover(self) -> Trial | None:
        """The recommended rule after a year at the assessment's catch, if that is the higher."""
        first, case = self.evaluation.recommended, self.evaluation.case
        assessed = self.review.advice.next_catch if self.review else None
        if not first or not assessed or (self.by_rule or 0.0) >= (1 - _SAME) * assessed:
            return None
        return trial(case, first.best.rule, case.world(FRESH), opening=assessed)

    @property
    def rule_decides(self) -> bool:
        """The assessment's catch has been tried on real stocks, so it stands unless it
        takes the rule over the limit by more than the simulation's error could explain."""
        if self.review is None or self.handover is None:
            return self.review is None
        scores = self.handover.scores
        return scores.risk3 - 2 * scores.risk3_error > self.evaluation.case.tolerance

    @property
    def next_catch(self) -> float | None:
        if self.review is None:
            return 0.0 if self._collapsed else self.by_rule
        return self.by_rule if self.rule_decides else self.review.advice.next_catch

    @property
    def _collapsed(self) -> bool:
        return self.evaluation.case.outset.belief.status < self.evaluation.case.limit

    @property
    def next_year(self) -> str:
        """The one catch to go by, and why any other is not."""
        case, ours = self.evaluation.case, self.by_rule
        if self.review is None:
            if self._collapsed:
                return "The stock is below Blim now, so do not fish until it has risen above that."
            if ours is None:
                return "So no catch can be advised."
            first = self.evaluation.ranking[0]
            aside = (
                ", which follows from the effort and is not a quota" * first.best.rule.sets_effort
            )
            return f"Under “{first.name}” next year's catch is {self._rules_catch}{aside}."
        if (assessed := self.review.advice.next_catch) is None:
            aside = "" if ours is None else f" The rule's {self._rules_catch} is an illustration."
            return f"The assessment supports no catch for next year.{aside}"
        theirs = amount(case, assessed)
        advice = f"The advice for next year is the assessment's catch, {theirs}."
        if ours is None:
            return f"{advice} It is for one year only, and this test does not show it to be safe."
        if self.handover:
            return self._when_lower(self.handover, advice, theirs)
        if assessed >= (1 - _SAME) * ours:
            return f"{advice} The recommended rule gives about the same."
        return (
            f"{advice} The recommended rule would allow {self._rules_catch}, but it knows nothing "
            "of the fit's checks or of a cap on a rise, so the lower figure stands."
        )

    def _when_lower(self, handover: Trial, advice: str, theirs: str) -> str:
        scores, own = handover.scores, self.evaluation.ranking[0].best.scores
        if self.rule_decides:
            return (
                f"The advice for next year is the recommended rule's, {self._rules_catch}. The "
                f"assessment alone gives {theirs}, but it looks only a year ahead: taking that "
                f"first raises the rule's risk to {risk(scores.risk3)}, over the limit."
            )
        early = (
            f" It does raise the risk in the rebuilding years, from {risk(own.early_risk3)} to "
            f"{risk(scores.early_risk3)}."
        )
        matters = scores.early_risk3 > max(self.evaluation.case.tolerance, own.early_risk3)
        verdict = "still safe" if handover.safe else "within the simulation's error of the limit"
        return (
            f"{advice} The recommended rule would start lower, at {self._rules_catch}, but it is "
            f"{verdict} if it takes over after a year at {theirs}: its risk is then "
            f"{risk_and_error(scores)}.{early * matters}"
        )

    @property
    def _rules_catch(self) -> str:
        about = "about " * self.evaluation.ranking[0].best.rule.sets_effort
        return about + amount(self.evaluation.case, self.by_rule or 0.0)

    @property
    def doubt(self) -> str:
        if self.review is None or self.review.advice.confident:
            return ""
        cause = "did not pass its checks" if self.evaluation.case.has_index else "has no index"
        return f"The stocks are drawn from a fit that {cause}, so read this test as a rough guide."

    @property
    def sentences(self) -> list[str]:
        found = self.evaluation
        said = [choice(found), *cautions(found), self.next_year, self.doubt]
        return [sentence for sentence in said if sentence]

    def as_dict(self) -> dict[str, Any]:
        """`Evaluation.as_dict`, with the one piece of advice."""
        advice = {
            "next_catch": self.next_catch,
            "from": "rule" if self.rule_decides else "assessment",
            "assessment_next_catch": self.review and self.review.advice.next_catch,
            "sentences": self.sentences,
        }
        return self.evaluation.as_dict() | {"advice": advice}
