"""Three checks on a fit: its residuals, its retrospective and its hindcast."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishcore.assessment import Hindcast, Residuals, Retrospective
from fishcore.assessment.peels import ACCEPTABLE_RHO
from fishcore.assessment.review import Review
from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.markup import Markdown, markdown, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.stock import drawing
from fishcore.figures.stock.terms import symbol
from fishcore.wording import counted, fixed, listed, number

_HEADING = Markdown("## Checks on the fit {#sec-checks}")
_RESULTS = {True: "passes", False: "fails", None: "too few to test"}


def section(page: Page, review: Review) -> Markdown:
    if not review.residuals:
        return paragraphs(
            _HEADING,
            "Residuals, a retrospective and a hindcast all compare the model with an index of "
            "abundance. The catch-only method uses none, so nothing can show it to be wrong.",
        )
    retro, hindcasts = review.retrospective, review.hindcasts
    return paragraphs(
        _HEADING,
        Markdown("### Residuals {#sec-residuals}"),
        markdown(
            "A model that follows an index leaves residuals in no order. Long runs of one sign "
            "mean that it misses a trend, and the runs test (@tbl-runs) looks for them. {verdict}",
            verdict=runs_verdict(review.residuals),
        ),
        page.show(*(residuals(*part) for part in drawing.pagefuls("residuals", review.residuals))),
        page.show(runs(review.residuals)),
        Markdown("### Retrospective {#sec-retrospective}"),
        markdown(
            "Each *peel* is a new fit without the last years of data, counting back from the last "
            "index value. Mohn's rho is the mean relative difference between a peel's final "
            "estimate and the full fit's for that year. {verdict}",
            verdict=retrospective_verdict(retro),
        ),
        page.show(retrospective(review), peels(review)),
        Markdown("### Hindcast {#sec-hindcast}"),
        markdown(
            "Each sound peel forecasts the index a year ahead. The mean absolute scaled error, "
            "MASE, compares those forecasts with simply repeating the last value: below 1, the "
            "model does better. {verdict}",
            verdict=hindcast_verdict(hindcasts),
        ),
        page.show(skill(hindcasts)) if hindcasts else "",
    )


def runs_verdict(every: Sequence[Residuals]) -> str:
    if failed := [each.name for each in every if each.random is False]:
        return f"The runs test fails for {listed(failed)}, so the intervals may be too narrow."
    if all(each.random is None for each in every):
        return "There are too few residuals for the runs test."
    return "The runs test finds no pattern in the residuals."


def retrospective_verdict(retro: Retrospective) -> str:
    if "B_over_Bmsy" not in retro.rho:
        return "No peel gave a sound fit, so Mohn's rho cannot be found."
    failed = len(retro.peels) - len(retro.sound)
    left_out = f" It leaves out {counted(failed, 'peel')} that failed." if failed else ""
    low, high = (fixed(end, 2) for end in ACCEPTABLE_RHO)
    return (
        f"Mohn's rho for B/Bmsy is {fixed(retro.rho['B_over_Bmsy'], 2)}, "
        f"{'outside' if retro.biased else 'inside'} the usual limits of {low} to {high}.{left_out}"
    )


def hindcast_verdict(every: Sequence[Hindcast]) -> str:
    scores = {each.name: each.mase for each in every if each.mase is not None}
    if not scores:
        return "There is no forecast to score, so the model's skill is unknown."
    if poor := [name for name, mase in scores.items() if mase >= 1]:
        return f"The model forecasts {listed(poor)} no better than the last value does."
    which = "the index" if len(scores) == 1 else "each index that can be scored"
    return f"The model forecasts {which} better than the last value does."


def residuals(name: str, every: Sequence[Residuals]) -> Plot:
    figure, grid = drawing.one_panel_each([each.name for each in every], "Year", "Log residual")
    for axes, each in zip(grid, every, strict=True):
        axes.vlines(each.years, 0, each.values, color=style.BLUE, linewidth=1)
        axes.plot(each.years, each.values, "o", color=style.BLUE, markersize=3)
        axes.set_xlim(each.years[0] - 1, each.years[-1] + 1)
        drawing.draw_reference(axes, 0)
        drawing.whole_years(axes)
    return Plot(
        name=name,
        figure=figure,
        caption="Residuals, ln(observed/fitted).",
        alt=f"Residuals by year, above and below zero. {runs_verdict(every)}",
        data=pd.concat(
            pd.DataFrame({"index": each.name, "year": each.years, "log residual": each.values})
            for each in every
        ),
    )


def runs(every: Sequence[Residuals]) -> Table:
    rows = [
        {
            "Index": each.name,
            "Residuals": len(each.values),
            "Root mean square": fixed(each.rmse, 3),
            "Runs": each.runs,
            "p": "" if each.p_value is None else number(each.p_value, 2),
            "Result": _RESULTS[each.random],
        }
        for each in every
    ]
    caption = "The runs test. Here p is the chance of so few runs in a random order."
    return Table(name="runs", caption=caption, rows=pd.DataFrame(rows))


def retrospective(review: Review) -> Plot:
    full, retro = review.assessment, review.retrospective
    figure, grid = style.panels(1, 2, "Year", "B/Bmsy", height=3.5)
    grid[1].set_ylabel("F/Fmsy")
    frames = []
    for fit, colour in zip((full, *retro.sound), (style.INK, *style.PALETTE), strict=False):
        years = fit.series.years
        paths = {"B/Bmsy": fit.b_over_bmsy.value[:-1], "F/Fmsy": fit.f_over_fmsy.value}
        name, dashes, width = ("All years", "-", 2) if fit is full else (f"To {years[-1]}", "--", 1)
        for axes, path in zip(grid, paths.values(), strict=True):
            axes.plot(years, path, dashes, color=colour, linewidth=width, label=name)
            axes.plot(years[-1], path[-1], "o", color=colour, markersize=4, clip_on=False)
        frames.append(pd.DataFrame({"last year of data": years[-1], "year": years} | paths))
    for axes, key in zip(grid, ("B_over_Bmsy", "F_over_Fmsy"), strict=True):
        rho = f": rho = {fixed(retro.rho[key], 2)}" if key in retro.rho else ""
        axes.set(title=symbol(key) + rho, ylim=(0, None))
        drawing.whole_years(axes)
    style.legend(figure)
    return Plot(
        name="retrospective",
        figure=figure,
        caption="The full fit and each sound peel. Dots that all fall on one side of the full fit "
        "show a bias.",
        alt=f"Paths of B/Bmsy and F/Fmsy, one for each fit. {retrospective_verdict(retro)}",
        data=pd.concat(frames),
    )


def peels(review: Review) -> Table:
    full, rows = review.assessment.b_over_bmsy.value, []
    for peel in review.retrospective.peels:
        last = peel.last_year - int(review.assessment.series.years[0])
        own = peel.assessment.b_over_bmsy.value[last] if peel.assessment else np.nan
        result = f"Failed. {peel.problem}" if peel.problem else "Sound"
        rows.append((peel.last_year, own, full[last], result))
    return Table(
        name="peels",
        caption="B/Bmsy in each peel's last year, by the peel and by the full fit.",
        rows=pd.DataFrame(rows, columns=["Data to", "Peel", "Full fit", "Result"]),
    )


def skill(every: Sequence[Hindcast]) -> Table:
    rows = [(e.name, len(e.years), "" if e.mase is None else fixed(e.mase, 2)) for e in every]
    forecasts = [
        pd.DataFrame({"index": e.name, "year": e.years, "observed": e.observed}).assign(
            forecast=e.predicted, naive=e.naive
        )
        for e in every
    ]
    return Table(
        name="hindcast",
        caption="Hindcast skill. It rests on few forecasts, so it is a rough guide.",
        rows=pd.DataFrame(rows, columns=["Index", "Forecasts", "MASE"]),
        data=pd.concat(forecasts),
    )
