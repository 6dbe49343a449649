"""A stock's report, from its findings: what a reader must know first, then the evidence."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fishcore._version import __version__
from fishcore.assessment.advice import LIMIT_RISK, TARGET_RISK
from fishcore.assessment.batch import Findings, ManyStocks, Summary, as_json, findings_in
from fishcore.assessment.methods import METHODS
from fishcore.assessment.numerics.convergence import Convergence
from fishcore.assessment.production import MODELS, POOLED
from fishcore.assessment.projection import LIMIT, RULE_CLOSURE, RULE_EFFORT
from fishcore.assessment.report import first_page, plots, record, tables, terms
from fishcore.assessment.report.kobe import positions
from fishcore.assessment.results import Assessment
from fishcore.assessment.review import Failure, Review
from fishcore.assessment.scaled_data import timing_of
from fishcore.assessment.settings import Settings, Truth
from fishcore.exhibits.exhibit import csv_text
from fishcore.exhibits.markup import Markdown, bullets, callout, markdown, math, paragraphs
from fishcore.exhibits.page import Page
from fishcore.formatting import counted, fixed, listed, number, percent
from fishcore.inputs.series import Series
from fishcore.inputs.stocks.choices import Choices
from fishcore.models.growth import PellaTomlinson
from fishcore.models.laws import GrowthLaw

__all__ = ["findings_in", "report"]

_STARTS = {
    "unfished": "The stock is taken to be unfished at the start of {year}.",
    "free": "The stock need not have been unfished at the start of {year}.",
}

_SCHAEFERS_R = r"\frac{1 + p}{2} \cdot "
_POOLING = Markdown(
    "The data seldom fix the curve's shape $p$, so the fit pools over it, from about Fox's curve "
    "($p = 0$) to about Schaefer's ($p = 1$). Fmsy is $r/2$ for every shape."
)

_CHECKS = Markdown("## Checks on the fit {#sec-checks}")


@dataclass(frozen=True)
class Outlook:
    """A `section` on the years ahead, and the first page's advice in the light of it."""

    section: Markdown
    recommendations: tuple[str, ...]


def report(page: Page, findings: Findings, outlook: Outlook | None = None) -> Markdown:
    """Everything below the title. With no `outlook`, as in older projects, it has projections."""
    if isinstance(findings, ManyStocks):
        return paragraphs(_many_stocks(page, findings.summaries), _record(page, findings))
    outcome, series = findings.outcome, findings.series
    as_read = _data_section(page, series, findings.file.name)
    if isinstance(outcome, Failure):
        body = [first_page.failure(outcome), first_page.simulated(findings), as_read]
    else:
        ahead = outlook or Outlook(
            _projections_section(page, outcome), outcome.advice.recommendations
        )
        advice = replace(outcome.advice, recommendations=ahead.recommendations)
        body = [
            first_page.warnings(outcome),
            first_page.simulated(findings),
            first_page.answer(page, replace(outcome, advice=advice)),
            record.section(page, outcome),
            as_read,
            _fit_section(page, outcome.assessment),
            _status_section(page, outcome, findings.settings.truth),
            _checks_section(page, outcome),
            ahead.section,
        ]
    sampler = _sampler(page, outcome.assessment) if isinstance(outcome, Review) else ""
    return paragraphs(*body, _record(page, findings), _appendix(page, series), sampler)


def _record(page: Page, findings: Findings) -> Markdown:
    settings = findings.settings
    return paragraphs(
        Markdown("## How this was made {#sec-made}"),
        markdown(
            "By fishcore {version}, from {file}, with the method set to {method}, {model} and "
            "seed {seed}. {choices} The same files and settings give the same numbers. "
            "[The results as JSON]({address}) are for other programs to read.",
            version=__version__,
            file=findings.file.name,
            method=settings.method,
            model=terms.model_phrase(settings.model),
            choices=_choices(settings),
            seed=settings.seed,
            address=Markdown(page.write(f"{page.name}.json", as_json(findings))),
        ),
    )


def _choices(settings: Settings) -> str:
    """What the user said about reading the file and capping the advice, by its TOML keys."""
    given = settings.model_dump(include={*Choices.model_fields, "max_rise"}, exclude_defaults=True)
    said = [f"{key} = {_written(value)}" for key, value in given.items()]
    return f"The other settings were {listed(said)}." if said else ""


def _written(value: object) -> str:
    """A companion file goes by its name, since the report may be read on another machine."""
    value = value.name if isinstance(value, Path) else value
    return json.dumps("none" if value is None else value, ensure_ascii=False, default=str)


def _data_section(page: Page, series: Series, file_name: str) -> Markdown:
    count = len(series.indices)
    indices = counted(count, "index", "indices") if count else "no index"
    return paragraphs(
        Markdown("## The data as read {#sec-data}"),
        markdown(
            "The file {file} gives the catch for {years}, {period}, and {indices} of abundance "
            "(@fig-data). Check the values in @tbl-data against your own records. {unit}",
            file=file_name,
            years=counted(len(series.years), "year"),
            period=terms.period(series),
            indices=indices,
            unit="" if series.unit else "It names no unit, so every mass is in that of the catch.",
        ),
        terms.filled(series),
        "Each index value is compared with the biomass at its own time of year."
        if any(timing_of(index).any() for index in series.indices)
        else "",
        "These choices were made in reading the file:" if series.notes else "",
        bullets(series.notes),
        page.show(plots.history(series)),
    )


def _appendix(page: Page, series: Series) -> Markdown:
    return paragraphs(
        Markdown("## Appendix: the data, year by year {#sec-years}"),
        page.show(tables.years(series)),
    )


def _fit_section(page: Page, fit: Assessment) -> Markdown:
    pooled = fit.model == POOLED
    law = GrowthLaw.registry[PellaTomlinson.key if pooled else fit.model]
    growth = law.tex_in("B_t")
    return paragraphs(
        Markdown("## The fit {#sec-fit}"),
        markdown(
            "In the {model} model the biomass $B_t$ at the start of a year grows at an intrinsic "
            "rate $r$ towards a carrying capacity $K$, and loses the year's catch $C_t$:",
            model=MODELS[fit.model],
        ),
        Markdown(f"$$\nB_{{t+1}} = B_t + {_SCHAEFERS_R * pooled}{growth} - C_t.\n$$ {{#eq-model}}"),
        _POOLING if pooled else "",
        markdown(
            f"{{reason}} {METHODS[fit.method].description} {_STARTS[fit.start]}",
            reason=fit.reason,
            draws=number(len(fit.draws["r"])),
            year=fit.series.years[0],
        ),
        *fit.notes,
        page.show(*(plots.fitted(fit, *part) for part in plots.pagefuls("fit", fit.indices))),
        page.show(tables.catchabilities(fit)) if fit.indices else "",
        _priors_section(page, fit),
    )


def _sampler(page: Page, fit: Assessment) -> Markdown:
    if not fit.priors:
        return Markdown()
    return paragraphs(
        Markdown("## Appendix: the draws {#sec-convergence}"),
        _convergence(page, fit.convergence) if fit.convergence else "",
        page.show(tables.narrowing(fit)),
    )


def _convergence(page: Page, found: Convergence) -> Markdown:
    return paragraphs(
        markdown(
            "The sampler ran {chains} of {steps} each, and accepted {accepted} of its proposals. "
            "Chains that agree have an {r_hat} near 1; the worst here is {worst}. The draws are "
            "worth at least {effective} independent ones (@tbl-convergence).",
            chains=counted(found.chains, "chain"),
            steps=counted(found.iterations, "step"),
            accepted=percent(found.acceptance),
            r_hat=math(r"\hat{R}"),
            worst=fixed(found.worst_r_hat, 3),
            effective=fixed(found.least_effective),
        ),
        page.show(tables.diagnostics(found)),
    )


def _priors_section(page: Page, fit: Assessment) -> Markdown:
    if not fit.priors:
        return Markdown()
    return paragraphs(
        Markdown("### How much is assumption {#sec-priors}"),
        markdown(
            "The fit starts from the priors in @tbl-priors. Where the posterior looks like the "
            "prior in @fig-priors, the answer was put in and not found out. {verdict}",
            verdict=terms.assumption(fit),
        ),
        page.show(tables.stated(fit), plots.before_and_after(fit)),
    )


def _status_section(page: Page, review: Review, truth: Truth | None) -> Markdown:
    fit = review.assessment
    known = truth.model_dump(exclude_none=True) if truth else {}
    return paragraphs(
        Markdown("## Reference points and status {#sec-status}"),
        markdown(
            "The maximum sustainable yield, MSY, is the largest catch that growth can replace "
            "year after year. It is taken from a biomass Bmsy at a fishing pressure Fmsy, where F "
            "is the year's catch over the biomass at its start. A stock below Bmsy is called "
            "*overfished*, and an F above Fmsy is *overfishing* (@tbl-estimates). {truth}",
            truth=_against_truth(fit, known),
        ),
        page.show(
            tables.estimates(fit, known),
            plots.trajectories(fit),
            plots.production(fit),
        ),
    )


def _against_truth(fit: Assessment, known: dict[str, float]) -> str:
    if not known:
        return ""
    inside = sum(fit.estimates[n].lower <= v <= fit.estimates[n].upper for n, v in known.items())
    return f"The intervals hold {inside} of the {counted(len(known), 'true value')}."


def _checks_section(page: Page, review: Review) -> Markdown:
    if not review.residuals:
        return paragraphs(
            _CHECKS,
            "Residuals, a retrospective and a hindcast all compare the model with an index of "
            "abundance. The catch-only method uses none, so nothing can show it to be wrong.",
        )
    retro, hindcasts = review.retrospective, review.hindcasts
    return paragraphs(
        _CHECKS,
        page.show(tables.checks(review)),
        Markdown("### Residuals {#sec-residuals}"),
        markdown(
            "A model that follows an index leaves residuals in no order. Long runs of one sign "
            "mean that it misses a trend, and the runs test (@tbl-runs) looks for them. {verdict}",
            verdict=terms.runs_verdict(review.residuals),
        ),
        page.show(
            *(plots.residuals(*part) for part in plots.pagefuls("residuals", review.residuals))
        ),
        page.show(tables.runs(review.residuals)),
        Markdown("### Retrospective {#sec-retrospective}"),
        markdown(
            "Each *peel* is a new fit without the last years of data, counting back from the last "
            "index value. Mohn's rho is the mean relative difference between a peel's final "
            "estimate and the full fit's for that year. {verdict}",
            verdict=terms.retrospective_verdict(retro),
        ),
        page.show(plots.retrospective(review), tables.peels(review)),
        Markdown("### Hindcast {#sec-hindcast}"),
        markdown(
            "Each sound peel forecasts the index a year ahead. The mean absolute scaled error, "
            "MASE, compares those forecasts with simply repeating the last value: below 1, the "
            "model does better. {verdict}",
            verdict=terms.hindcast_verdict(hindcasts),
        ),
        page.show(tables.skill(hindcasts)) if hindcasts else "",
    )


def _projections_section(page: Page, review: Review) -> Markdown:
    years = review.projections[0].years
    return paragraphs(
        Markdown("## Projections {#sec-projections}"),
        markdown(
            "Every draw of the stock was run from {first} to {last} under each policy "
            "(@fig-projections and @tbl-risks). These are the model's own draws, not calibrated, "
            "so the risks look more certain than they are. "
            "The hockey-stick rule here fishes at {effort} of Fmsy "
            "while the stock is above Bmsy, and below that eases off in a straight line, to a "
            "closure at {closure} of Bmsy. It and fishing at Fmsy both suppose that the stock is "
            "known exactly each year, so they would do less well in practice.",
            effort=percent(RULE_EFFORT),
            closure=percent(RULE_CLOSURE),
            first=years[0],
            last=years[-1],
        ),
        markdown(
            "A quota is within the risk limits if the chance of ending below Bmsy is at most "
            "{target}, and that of being below {level} of Bmsy on the way is at most {limit}.",
            target=percent(TARGET_RISK),
            level=percent(LIMIT),
            limit=percent(LIMIT_RISK),
        ),
        ""
        if review.advice.confident
        else "This fit did not pass its checks, so read these as illustrations only.",
        page.show(plots.policies(review), plots.quotas(review), tables.risks(review)),
    )


def _many_stocks(page: Page, summaries: Sequence[Summary]) -> Markdown:
    fitted = [summary for summary in summaries if summary.estimates]
    clean = all(summary.status == "ok" for summary in summaries)
    remarked = [summary for summary in summaries if summary.warnings or summary.notes]
    download = page.write(f"{page.name}.csv", csv_text(tables.every_number(summaries)))
    return paragraphs(
        callout(
            "note" if clean else "warning",
            "Summary",
            terms.tally(summaries),
            "" if clean else terms.CAUTION,
        ),
        "These are screening assessments. Use them to decide which stocks to look at more closely, "
        "not in place of full assessments.",
        Markdown("## Status {#sec-status}"),
        markdown(
            "A stock with B/Bmsy below 1 is overfished, and F/Fmsy above 1 is overfishing. "
            "[Every estimate with its interval]({download}) can be downloaded. The next catch is "
            "by a hockey-stick rule where the fit passes its checks, and otherwise follows the "
            "index or the recent catch. For a stock's full report, assess it alone with `--stock`.",
            download=Markdown(download),
        ),
        page.show(positions(fitted)) if fitted else "",
        page.show(tables.stocks(summaries)),
        Markdown("## Warnings, failures and notes {#sec-warnings}") if remarked else "",
        page.show(tables.remarks(remarked)) if remarked else "",
    )
