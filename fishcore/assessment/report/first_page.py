"""The opening of a stock's report: what a manager must know, before any of the evidence."""

from fishcore.assessment.batch import OneStock
from fishcore.assessment.report import terms
from fishcore.assessment.report.kobe import kobe
from fishcore.assessment.review import Failure, Review
from fishcore.exhibits.markup import Markdown, bullets, callout, markdown, paragraphs
from fishcore.exhibits.page import Page


def failure(failure: Failure) -> Markdown:
    return callout(
        "warning",
        "This stock could not be assessed",
        failure.sentence,
        "There are no estimates, and there is no advice.",
    )


def warnings(review: Review) -> Markdown:
    found = review.assessment
    if not found.status_warnings:
        return Markdown()
    assumed = terms.assumption(found) if not found.indices else ""
    return callout("warning", "Do not rely on this fit", bullets(found.status_warnings), assumed)


def simulated(findings: OneStock) -> Markdown:
    if not findings.settings.truth:
        return Markdown()
    return callout(
        "note",
        "Simulated data",
        "This is not a real stock. A model made its data, so the true values are known.",
    )


def answer(page: Page, review: Review) -> Markdown:
    """What a manager needs, short enough for the first page, and then what qualifies it."""
    fit, advice = review.assessment, review.advice
    results = "; ".join(f"{each.name}, {each.result}" for each in review.checks)
    scale = "The stock's scale is uncertain, which alone says nothing against its status."
    question = terms.first_depletion(fit)
    return paragraphs(
        callout("important", "Status and advice", advice.status, bullets(advice.recommendations)),
        page.show(kobe(review)),
        advice.caveat,
        markdown("**Checks** (@sec-checks): {results}.", results=results) if fit.indices else "",
        " ".join([scale, *fit.scale_warnings]) if fit.scale_warnings else "",
        callout("tip", "What you can add", _with_flag(question)) if question else "",
    )


def _with_flag(text: str) -> Markdown:
    before, flag, after = text.partition("--initial-depletion")
    return markdown(f"{{before}}`{flag}`{{after}}", before=before, after=after)
