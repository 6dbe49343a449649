"""A stock's report, from its findings: what a reader must know first, then the evidence."""

from fishcore import __version__
from fishcore.assessment.review import Failure, Review
from fishcore.figures.markup import Markdown, bullets, callout, markdown, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.stock import checks, data, fit, many, outlook, priors, status
from fishcore.figures.stock.findings import Findings, ManyStocks, OneStock, as_json
from fishcore.figures.stock.terms import MODELS


def report(page: Page, findings: Findings) -> Markdown:
    """Everything below the title."""
    if isinstance(findings, ManyStocks):
        return paragraphs(many.sections(page, findings.summaries), _record(page, findings))
    outcome, series = findings.outcome, findings.series
    as_read = data.section(page, series, findings.file.name)
    if isinstance(outcome, Failure):
        body = [_failure(outcome), _simulated(findings), as_read]
    else:
        body = [
            _warnings(outcome),
            _simulated(findings),
            _answer(outcome),
            as_read,
            fit.section(page, outcome.assessment),
            status.section(page, outcome, findings.settings.truth),
            checks.section(page, outcome),
            outlook.section(page, outcome),
        ]
    return paragraphs(*body, _record(page, findings), data.appendix(page, series))


def _failure(failure: Failure) -> Markdown:
    return callout(
        "warning",
        "This stock could not be assessed",
        failure.sentence,
        "There are no estimates, and there is no advice.",
    )


def _warnings(review: Review) -> Markdown:
    found = review.assessment
    if not found.warnings:
        return Markdown()
    assumed = priors.assumption(found) if found.method == "catch-only" else ""
    return callout("warning", "Do not rely on this fit", bullets(found.warnings), assumed)


def _simulated(findings: OneStock) -> Markdown:
    if not findings.settings.truth:
        return Markdown()
    return callout(
        "note",
        "Simulated data",
        "This is not a real stock. Its data were made by a model, so the true values are known, "
        "and they stand beside the estimates.",
    )


def _answer(review: Review) -> Markdown:
    advice, verdicts = review.advice, []
    if review.residuals:
        verdicts = [
            checks.runs_verdict(review.residuals),
            checks.retrospective_verdict(review.retrospective),
            checks.hindcast_verdict(review.hindcasts),
        ]
    return paragraphs(
        callout("important", "Status and advice", advice.status, bullets(advice.recommendations)),
        advice.caveat,
        markdown("**Checks** (@sec-checks). {said}", said=" ".join(verdicts)) if verdicts else "",
    )


def _record(page: Page, findings: Findings) -> Markdown:
    settings = findings.settings
    return paragraphs(
        Markdown("## How this was made {#sec-made}"),
        markdown(
            "By fishcore {version}, from {file}, with the method set to {method}, the {model} "
            "model and seed {seed}. The same files and settings give the same numbers. "
            "[The results as JSON]({address}) are for other programs to read.",
            version=__version__,
            file=findings.file.name,
            method=settings.method,
            model=MODELS[settings.model],
            seed=settings.seed,
            address=Markdown(page.write(f"{page.name}.json", as_json(findings))),
        ),
    )
