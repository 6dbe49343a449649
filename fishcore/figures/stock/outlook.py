"""Where each way of fishing would take the stock, and at what risk."""

import pandas as pd

from fishcore.assessment import Projection
from fishcore.assessment.advice import LIMIT_RISK, TARGET_RISK
from fishcore.assessment.projection import COLLAPSE, LIMIT, RULE_CLOSURE, RULE_EFFORT
from fishcore.assessment.review import Review
from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.markup import Markdown, markdown, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.stock import drawing
from fishcore.figures.stock.terms import chance, mass_unit
from fishcore.wording import fixed, number, percent

_HISTORY = 10


def section(page: Page, review: Review) -> Markdown:
    years = review.projections[0].years
    return paragraphs(
        Markdown("## Projections {#sec-projections}"),
        markdown(
            "Every draw of the stock was run from {first} to {last} under each policy "
            "(@fig-projections and @tbl-risks). The hockey-stick rule fishes at {effort} of Fmsy "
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
        else "This fit does not support advice, so read these as illustrations only.",
        page.show(policies(review), quotas(review), risks(review)),
    )


def policies(review: Review) -> Plot:
    fit = review.assessment
    rules = [each for each in review.projections if each.kind != "quota"]
    figure, grid = drawing.one_panel_each([each.label for each in rules], "Year", "B/Bmsy")
    past = fit.b_over_bmsy.value[-_HISTORY:]
    top = 1.05 * max(1, past.max(), *(each.b_over_bmsy.upper.max() for each in rules))
    for axes, each in zip(grid, rules, strict=True):
        years = range(each.years[0] - len(past) + 1, each.years[0] + 1)
        axes.plot(years, past, color=style.INK, linewidth=1.2, label="Estimated")
        drawing.draw_band(axes, each.years, each.b_over_bmsy, "Projected")
        drawing.draw_reference(axes)
        drawing.whole_years(axes)
        axes.set_ylim(0, top)
    style.legend(figure)
    ends = "; ".join(f"{each.label}, {number(each.b_over_bmsy.value[-1], 2)}" for each in rules)
    return Plot(
        name="projections",
        figure=figure,
        caption="Biomass under four policies, against Bmsy (dashed).",
        alt=f"Projected B/Bmsy, with these medians in {rules[0].years[-1]}: {ends}.",
        data=pd.concat(_path(each, mass_unit(fit.series)) for each in review.projections),
    )


def _path(projection: Projection, unit: str) -> pd.DataFrame:
    return pd.DataFrame(
        {"policy": projection.label, "year": projection.years}
        | drawing.band_columns("B/Bmsy", projection.b_over_bmsy)
        | drawing.band_columns(f"catch ({unit})", projection.catch)
    )


def quotas(review: Review) -> Plot:
    series = review.assessment.series
    tried = [each for each in review.projections if each.kind in ("no-fishing", "quota")]
    amounts = [each.quota or 0.0 for each in tried]
    curves = {
        "Ends below Bmsy": [each.below_bmsy.probability for each in tried],
        f"Below {percent(LIMIT)} of Bmsy": [each.below_limit.probability for each in tried],
        "Collapses": [each.collapse.probability for each in tried],
    }
    figure, axes = style.canvas(drawing.mass_axis("Yearly quota", series), "Risk (%)", height=3.2)
    for (name, chances), stroke in zip(curves.items(), ("o-", "s--", "^:"), strict=True):
        axes.plot(amounts, [100 * p for p in chances], stroke, ms=5, label=name, clip_on=False)
    axes.set_ylim(0, 100)
    style.legend(figure)
    least, most = (chance(each.below_bmsy.probability) for each in (tried[0], tried[-1]))
    return Plot(
        name="quotas",
        figure=figure,
        caption="The risks of a fixed quota.",
        alt=f"The risk of ending below Bmsy is {least} with no fishing, and {most} at a quota of "
        f"{number(amounts[-1])} {mass_unit(series)}.",
        data=pd.DataFrame({f"quota ({mass_unit(series)})": amounts} | curves),
    )


def risks(review: Review) -> Table:
    every = review.projections
    last, unit = every[0].years[-1], mass_unit(review.assessment.series)
    rows, data = [], []
    for each in every:
        found = {
            "Ends below Bmsy": each.below_bmsy,
            f"Below {percent(LIMIT)} of Bmsy": each.below_limit,
            "Collapses": each.collapse,
        }
        rows.append(
            {
                "Policy": each.label + (f" ({number(each.quota)})" if each.quota else ""),
                "Mean catch": number(each.mean_catch),
                f"B/Bmsy in {last}": fixed(each.b_over_bmsy.value[-1], 2),
            }
            | {name: chance(risk.probability) for name, risk in found.items()}
        )
        data.append(
            {"policy": each.label, f"quota ({unit})": each.quota, "mean catch": each.mean_catch}
            | {name: risk.probability for name, risk in found.items()}
            | {f"{name}, standard error": risk.standard_error for name, risk in found.items()}
        )
    error = max(r.standard_error for e in every for r in (e.below_bmsy, e.below_limit, e.collapse))
    return Table(
        name="risks",
        caption=f"The risk of each policy, with catches in {unit} a year. The last two risks are "
        f"for any year after {every[0].years[0]}, and a stock collapses below {percent(COLLAPSE)} "
        f"of K. A risk's Monte Carlo standard error is at most {fixed(100 * error, 1)} points.",
        rows=pd.DataFrame(rows),
        data=pd.DataFrame(data),
    )
