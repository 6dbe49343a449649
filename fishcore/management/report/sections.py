"""The section on harvest rules in a stock's or a fishery's report, and the report of it alone."""

import pickle
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from fishcore.assessment import batch
from fishcore.assessment.advice import headline
from fishcore.assessment.report.text import Outlook
from fishcore.assessment.review import Review
from fishcore.exhibits.markup import Markdown, bullets, callout, markdown, paragraphs
from fishcore.exhibits.page import Page
from fishcore.formatting import capitalised, listed, number, percent
from fishcore.management import advice
from fishcore.management.advice import Findings
from fishcore.management.cases import UntestableError, from_fishery
from fishcore.management.evaluation import Evaluation, tuning_target
from fishcore.management.own_rules import PresentLaw
from fishcore.management.report import plots, tables
from fishcore.management.report.terminal import as_json
from fishcore.management.scores import CLOSED
from fishcore.management.stresses import Stress
from fishcore.studies.fishery.model import Study

_HEADING = Markdown("## Which harvest rule? {#sec-rules}")

LOOP = (
    "A harvest rule turns each year's data into a catch. We test rules in closed loop: a "
    "simulated stock is counted with error, the rule sets a catch from counts that are already "
    "old, the fleet misses that catch a little, and the stock responds. No rule sees the true "
    "stock."
)

MEASURES = (
    "Risk 3 is the chance of being below Blim in the worst year, risk 1 is its mean over the "
    "years, and risk 2 is the chance of being below at least once. The first third of the years "
    "is left out of all three, since no rule can undo a low start at once. The other scores "
    "cover every year. Kobe green is the share of years with the stock at or above Bmsy and F "
    "at or below Fmsy. Yield is the mean catch as a share of MSY, and can pass 100% while a "
    "large stock is fished down. Variation is the mean change in catch from one year to the "
    f"next. A year is closed if its catch is under {percent(CLOSED)} of MSY."
)


def tuning(found: Evaluation) -> str:
    return (
        "Each rule has one lever. We raised it, within a set range, while risk 3 stayed under "
        f"{percent(tuning_target(found.case), 1)}, which leaves room for the simulation's own "
        "error, and then ran that setting on fresh draws. A standard setting that is safe and "
        "yields more is kept. A rule that aims at a share of Fmsy or of MSY is never tuned beyond "
        "the whole of it. A ± is one standard error of the simulation, and for a tuned yield it "
        "includes that of finding the setting. It says nothing of error in the assumptions."
    )


def stress_list(stresses: Iterable[Stress]) -> Markdown:
    return bullets(markdown("**{name}.** {it}", name=s.label, it=s.description) for s in stresses)


def _evidence(page: Page, findings: Findings, level: str) -> Markdown:
    found, case = findings.evaluation, findings.evaluation.case
    address = Markdown(page.write(f"{page.name}.rules.json", as_json(findings)))
    return paragraphs(
        *advice.unusable(found),
        Markdown(f"{level} Yield against risk {{#sec-rules-scores}}"),
        markdown(
            "@fig-rules-trade-off sets each rule's yield against its risk. @tbl-rules-standard "
            "scores the rules as they stand, and @tbl-rules-tuned after tuning. {tuning}",
            tuning=tuning(found),
        ),
        page.show(plots.trade_off([found]), tables.standard(found)),
        MEASURES,
        page.show(tables.tuned(found), plots.paths(found)),
        Markdown(f"{level} What would break it {{#sec-rules-stresses}}"),
        Markdown(
            "Each stress changes the world in one way, and the manager is not told "
            "(@tbl-rules-stresses). A rule that is tuned to the limit has little to spare, so "
            "compare how far over it goes."
        ),
        stress_list(found.unfished.stressed),
        page.show(tables.stresses(found), plots.explorer([found])),
        Markdown(f"{level} How the rules were tested {{#sec-rules-method}}"),
        " ".join([_stocks(findings), advice.assumptions(case), *case.notes]),
        markdown(
            "{fallbacks} @tbl-rules defines the rules, and [every score]({address}) is in JSON.",
            fallbacks=advice.fallbacks(found),
            address=address,
        ),
        page.show(tables.definitions(it.standard.rule for it in found.results)),
    )


def _stocks(findings: Findings) -> str:
    if findings.review:
        return (
            "Each replicate is a stock drawn from the assessment, with the calibrated uncertainty "
            "in its status and MSY."
        )
    case = findings.evaluation.case
    return (
        "Each replicate is the file's stock, with its own error in each parameter and the start. "
        "The file has no record, so rules that need one are given ten steady years at the first "
        f"start, with a yearly catch of {number(case.outset.catch[-1])} {case.unit}."
    )


def _opening(findings: Findings) -> Markdown:
    safe = advice.meaning_of_safe(findings.evaluation.case)
    return paragraphs(
        Markdown(f"{LOOP} {markdown('{safe}', safe=safe)}"),
        callout("tip", "What the test finds", bullets(findings.sentences)),
    )


def section(page: Page, findings: Findings) -> Markdown:
    return paragraphs(_HEADING, _opening(findings), _evidence(page, findings, "###"))


def saved(source: str) -> Findings:
    """What `fishcore rules --out` left for its report's own process."""
    findings: Findings = pickle.loads(Path(source).read_bytes())
    return findings


def report(page: Page, findings: Findings) -> Markdown:
    """Everything below the title of `fishcore rules --out`."""
    status = findings.review.advice.status if findings.review else ""
    return paragraphs(_opening(findings), status, _evidence(page, findings, "##"))


def outlook(page: Page, assessed: batch.Findings) -> Outlook | None:
    """For the report of one stock that could be fitted. Its first page gives the one catch."""
    if not isinstance(assessed, batch.OneStock) or not isinstance(assessed.outcome, Review):
        return None
    review = assessed.outcome
    findings = Findings.of(review, assessed.settings.rules)
    limit, basis, *later = review.advice.recommendations
    if findings.rule_decides:
        limit = headline(assessed.series, findings.next_catch)
        basis = (
            "That is the catch of the rule below. The assessment alone would allow more, which the "
            "closed-loop test finds unsafe."
        )
    ahead = markdown("{said} (@sec-rules).", said=_years_after(findings.evaluation))
    # A confident fit's last point is a lasting quota, from the projections that this replaces.
    kept = () if review.advice.confident else later
    return Outlook(section(page, findings), (limit, basis, *kept, ahead))


def _years_after(found: Evaluation) -> str:
    if not (first := found.recommended):
        return "For the years after, none of the harvest rules that were tested is safe"
    doubts = ["others yield about as much"] * bool(found.tied)
    doubts += ["it fails under some stresses"] * bool(found.breaking(first))
    said = f"For the years after, the safe rule with the most yield is {advice.titled(first)}"
    return f"{said}, though {listed(doubts)}" if doubts else said


@dataclass(frozen=True)
class FisheryRules:
    """The test of a fishery file, or why there can be none."""

    findings: Findings | None
    obstacle: str = ""

    @property
    def advice(self) -> tuple[str, ...]:
        """Nothing, where the rules could not be tested."""
        if not self.findings:
            return ()
        found, first = self.findings.evaluation, self.findings.evaluation.recommended
        lead = f"{advice.choice(found)} {self.findings.next_year}"
        if not first:
            return (lead,)
        said = [
            f"In closed loop, {lead} {advice.breaks(found, first)}",
            advice.sturdier_rule(found),
        ]
        said += [
            f"If the present law must stay, it is safe at {it.best.rule.setting}, and yields "
            f"{percent(it.best.scores.relative_yield)} of MSY."
            for it in found.ranking[1:]
            if isinstance(it.best.rule, PresentLaw)
        ]
        return tuple(filter(None, said))

    def section(self, page: Page) -> Markdown:
        return (
            section(page, self.findings) if self.findings else paragraphs(_HEADING, self.obstacle)
        )


def of_fishery(study: Study) -> FisheryRules:
    try:
        return FisheryRules(Findings(Evaluation.of(from_fishery(study))))
    except UntestableError as error:
        return FisheryRules(None, f"{capitalised(str(error))}.")
