"""The model, and how well it follows the indices."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishcore.assessment import Assessment, Convergence, IndexFit
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.markup import Markdown, markdown, math, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.stock import drawing, priors
from fishcore.figures.stock.terms import MODELS, interval, symbol
from fishcore.figures.style import INK, legend
from fishcore.wording import counted, fixed, number, percent

_GROWTH = {
    "schaefer": r"r B_t \left(1 - \frac{B_t}{K}\right)",
    "fox": r"r B_t \ln\frac{K}{B_t}",
    "pella-tomlinson": r"\frac{r}{p} B_t \left(1 - \left(\frac{B_t}{K}\right)^p\right)",
}
_METHODS = {
    "observation": "The stock follows @eq-model exactly, and each index is $q B_t$ with a "
    "lognormal error [@polacheck1993]. The estimates are those of maximum likelihood, and the "
    "intervals come from refitting to {draws} bootstrap samples.",
    "state-space": "Each year the result of @eq-model is multiplied by a lognormal shock, and each "
    "index is $q B_t$ with a lognormal error [@meyer1999]. The estimates are the medians of "
    "{draws} draws from the posterior, and the intervals hold the central 95% of them.",
    "catch-only": "There is nothing to fit @eq-model to. Instead, {draws} stocks were drawn that "
    "agree with the priors and could have supplied the catches [@walters2006]. The estimates are "
    "their medians, and the intervals hold the central 95% of them.",
}
_STARTS = {
    "unfished": "The stock is taken to be unfished at the start of {year}.",
    "free": "The stock need not have been unfished at the start of {year}.",
}


def section(page: Page, fit: Assessment) -> Markdown:
    return paragraphs(
        Markdown("## The fit {#sec-fit}"),
        markdown(
            "In the {model} model the biomass $B_t$ at the start of a year grows at an intrinsic "
            "rate $r$ towards a carrying capacity $K$, and loses the year's catch $C_t$:",
            model=MODELS[fit.model],
        ),
        Markdown(f"$$\nB_{{t+1}} = B_t + {_GROWTH[fit.model]} - C_t.\n$$ {{#eq-model}}"),
        markdown(
            f"{{reason}} {_METHODS[fit.method]} {_STARTS[fit.start]}",
            reason=fit.reason,
            draws=number(len(fit.draws["r"])),
            year=fit.series.years[0],
        ),
        *fit.notes,
        page.show(*(fitted(fit, *part) for part in drawing.pagefuls("fit", fit.indices))),
        page.show(catchabilities(fit)) if fit.indices else "",
        priors.section(page, fit),
        _convergence(page, fit.convergence) if fit.convergence else "",
    )


def fitted(fit: Assessment, name: str, indices: Sequence[IndexFit]) -> Plot:
    years = fit.series.years
    figure, grid = drawing.one_panel_each([each.index.name for each in indices], "Year", "Index")
    frames = []
    for axes, each in zip(grid, indices, strict=True):
        values = each.index.values
        axes.plot(years, values, "o", color=INK, markersize=3, label="Observed", zorder=3)
        drawing.draw_band(axes, years, each.fitted, "Fitted")
        seen = years[np.isfinite(values)]
        near = (years >= seen[0] - 1) & (years <= seen[-1] + 1)
        top = 1.1 * max(np.nanmax(values), each.fitted.upper[near].max())
        axes.set(xlim=(seen[0] - 1, seen[-1] + 1), ylim=(0, top))
        drawing.whole_years(axes)
        columns = {"index": each.index.name, "year": years, "observed": values}
        frames.append(pd.DataFrame(columns | drawing.band_columns("fitted", each.fitted)))
    legend(figure)
    errors = [each.error.value for each in indices]
    return Plot(
        name=name,
        figure=figure,
        caption="Each index in its own unit, and the model's value for it. The band is the "
        "uncertainty of the fitted line, so observations may scatter outside it.",
        alt=f"Points for {counted(len(indices), 'index', 'indices')} about a fitted line, with "
        f"an estimated log error of up to {number(max(errors), 2)}.",
        data=pd.concat(frames),
    )


def catchabilities(fit: Assessment) -> Table:
    rows = [
        {
            "Index": each.index.name,
            "Values": int(np.isfinite(each.index.values).sum()),
            "Catchability q": number(each.catchability.value),
            "95% interval": interval(each.catchability),
            "Log error": number(each.error.value, 2),
        }
        for each in fit.indices
    ]
    caption = (
        "Catchability is the index per unit of biomass. The log error is the estimated standard "
        "deviation of ln(index), beyond any error that the file states."
    )
    if fit.nll is not None:
        caption += f" The least negative log-likelihood is {fixed(fit.nll, 3)}."
    return Table(name="indices", caption=caption, rows=pd.DataFrame(rows))


def _convergence(page: Page, found: Convergence) -> Markdown:
    return paragraphs(
        Markdown("### Convergence {#sec-convergence}"),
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
        page.show(diagnostics(found)),
    )


def diagnostics(found: Convergence) -> Table:
    rows = [
        (symbol(name), fixed(r_hat, 3), fixed(found.effective[name]))
        for name, r_hat in found.r_hat.items()
    ]
    return Table(
        name="convergence",
        caption="Rank-normalised split R-hat, and the effective number of draws.",
        rows=pd.DataFrame(rows, columns=["Quantity", "R-hat", "Effective draws"]),
    )
