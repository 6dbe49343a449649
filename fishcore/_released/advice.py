"""The released names of the advice, which `assessment/` gave before `management/` took it over."""

from collections.abc import Sequence

from fishcore.assessment import Assessment, Retrospective
from fishcore.assessment.checks import Diagnostics
from fishcore.inputs.rule_settings import MAX_RISE, RuleSettings
from fishcore.management.advice import Advice, advice_for
from fishcore.management.cases import from_assessment
from fishcore.management.projections import Projection, projections
from fishcore.management.tuning import Testbed


def advise(
    assessment: Assessment,
    projections: Sequence[Projection],
    retro: Retrospective | None = None,
    max_rise: float | None = MAX_RISE,
) -> Advice:
    """What `fishcore assess` advises. Its quota is the loop's own, so `projections` is unread."""
    testbed = Testbed(from_assessment(assessment, RuleSettings(), max_rise))
    return advice_for(Diagnostics.of(assessment, retro), testbed)


def project(assessment: Assessment, years: int = 10) -> tuple[Projection, ...]:
    """The stock under each policy for some years, with the loop's other settings as usual."""
    if years < 2:
        raise ValueError(f"a projection needs at least 2 years, not {years}")
    settings = RuleSettings().model_copy(update={"years": years})
    return projections(Testbed(from_assessment(assessment, settings)).fresh)


def outlook(page: object, assessed: object) -> None:
    """Nothing, since a stock's report now makes its own section on harvest rules."""
