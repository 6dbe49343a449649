"""An assessment for the terminal."""

import textwrap
from collections.abc import Iterator

from fishcore.assessment.batch import Findings, ManyStocks, OneStock
from fishcore.assessment.checks import Check
from fishcore.assessment.report.terms import (
    CAUTION,
    advised,
    filled,
    first_depletion,
    interval,
    model_phrase,
    period,
    symbol,
    tally,
    unit_of,
    verdict,
)
from fishcore.assessment.results import Assessment
from fishcore.assessment.review import Failure, Review
from fishcore.formatting import capitalised, number, printable

_WIDTH = 88


def as_text(findings: Findings) -> str:
    blocks = _one(findings) if isinstance(findings, OneStock) else _many(findings)
    return "\n\n".join(blocks) + "\n"


def _one(findings: OneStock) -> Iterator[str]:
    outcome, series = findings.outcome, findings.series
    heading = f"Stock: {series.name}, {period(series)}"
    if isinstance(outcome, Failure):
        yield from (wrapped(outcome.sentence, "FAILED: "), heading)
        return
    fit, advice = outcome.assessment, outcome.advice
    yield from (wrapped(warning, "WARNING: ") for warning in fit.status_warnings)
    yield heading + (" (simulated data)" if findings.settings.truth else "")
    yield wrapped(advice.status)
    yield "\n".join(wrapped(sentence, "- ") for sentence in advice.recommendations)
    yield "Checks:\n" + "\n".join(map(_check, outcome.checks))
    yield from (wrapped(warning, "Scale warning: ") for warning in fit.scale_warnings)
    yield aligned(list(_calibrated(fit)))
    yield aligned(list(_estimates(findings, outcome)))
    model = capitalised(model_phrase(fit.model))
    yield wrapped(" ".join([f"{model} was fitted.", fit.reason, *fit.notes, filled(series)]))
    if question := first_depletion(fit):
        yield wrapped(question)
    yield wrapped(advice.caveat)


def _check(check: Check) -> str:
    aside = "" if check.required else " This check only informs."
    return wrapped(check.finding + aside, f"  {check.name:<15}{check.result:<9}", hanging=26)


def _calibrated(fit: Assessment) -> Iterator[list[str]]:
    yield ["calibrated", "estimate", "95% interval", ""]
    for name, estimate in fit.calibrated.estimates.items():
        yield [symbol(name), number(estimate.value), interval(estimate), unit_of(name, fit.series)]


def _estimates(findings: OneStock, review: Review) -> Iterator[list[str]]:
    truth = findings.settings.truth
    yield ["model's own", "estimate", "95% interval", "true" if truth else "", ""]
    for name, estimate in review.assessment.estimates.items():
        known = getattr(truth, name, None)
        numbers = [number(estimate.value), interval(estimate), number(known) if known else ""]
        yield [symbol(name), *numbers, unit_of(name, findings.series)]


def _many(findings: ManyStocks) -> Iterator[str]:
    names = ("MSY", "B_over_Bmsy", "F_over_Fmsy")
    rows = [["stock", "status", "method", *map(symbol, names), "next catch"]]
    for each in findings.summaries:
        values = [number(each.answers[name].value) if each.answers else "-" for name in names]
        rows.append([each.stock, verdict(each), each.method, *values, advised(each) or "-"])
    warned = any(summary.status == "warning" for summary in findings.summaries)
    yield wrapped(f"{tally(findings.summaries)} {CAUTION if warned else ''}")
    yield aligned(rows)
    yield "The estimates are calibrated against real stocks. --json gives the model's own too."
    if failed := [summary for summary in findings.summaries if summary.status == "failed"]:
        yield "\n".join(printable(f"FAILED: {s.stock}: {s.warnings[0]}") for s in failed)


def wrapped(text: str, label: str = "", hanging: int = 2) -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=label,
        subsequent_indent=" " * hanging if label else "",
        break_on_hyphens=False,
        break_long_words=False,
    )


def aligned(rows: list[list[str]]) -> str:
    widths = [min(max(map(len, column)), 40) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join(lines)
