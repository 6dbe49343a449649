"""The figures and tables of "How far does this hold?"."""

import numpy as np
import pandas as pd

from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.ocean.drawing import (
    FLOW,
    STOCK,
    YEAR,
    draw_stocks,
    fates,
    frame,
    yearly,
    yearly_stocks,
)
from fishcore.figures.ocean.stock import crisis_cell
from fishcore.studies.ocean import Study
from fishcore.studies.ocean.conclusions import middle_half, sustainability
from fishcore.studies.ocean.phrases import mass
from fishcore.wording import capitalised, fixed, number, percent


def hindsight(study: Study) -> Plot:
    seen, observed, outlook = study.hindsight, study.observed, study.hindsight.forecast
    forecasts = (outlook.landings, outlook.ocean.aquaculture(outlook.times))
    outcomes = {"Wild catch": observed.capture, "Aquaculture": observed.aquaculture}
    figure, (left, right) = style.panels(1, 2, YEAR, FLOW, height=3.4)
    marks = zip(outcomes.items(), forecasts, style.PALETTE, "os", ("-", "--"), strict=False)
    for (name, outcome), expected, colour, marker, dashes in marks:
        left.plot(outlook.years, expected, dashes, color=colour, label=f"{name}, forecast")
        size = 2 if observed.whole_series else 4.5
        left.plot(observed.years, outcome, marker, color=colour, ms=size, label=f"{name}, FAO")
    years, shares = np.array([(it.year, 100 * it.share) for it in observed.sustainable]).T
    right.plot(years, shares, "D", color=style.INK, ms=4.5)
    for axes in (left, right):
        axes.margins(x=0.05)
        frame(axes)
    left.set_title("Production")
    right.set(title="Stocks fished sustainably, FAO", ylabel="% of assessed stocks", ylim=(0, 100))
    style.legend(figure, columns=2)
    expected = {f"{name}, forecast": it for name, it in zip(outcomes, forecasts, strict=True)}
    data = yearly(observed.years, outcomes, FLOW).merge(
        yearly(outlook.years, expected, FLOW), "outer"
    )
    return Plot(
        name="hindsight",
        caption="The forecast beside what happened. Our addition, from "
        f"{'the whole FAO series' if observed.whole_series else 'a few cited FAO figures'}.",
        figure=figure,
        alt=f"In {seen.year} the wild catch was {mass(seen.capture.observed[seen.capture.check])}, "
        f"against a forecast of {mass(seen.capture.forecast[seen.capture.check])}. "
        f"{capitalised(sustainability(seen))}.",
        data=data.merge(yearly(years, {"Stocks fished sustainably": shares}, "%"), "outer"),
    )


def outcomes(study: Study) -> Table:
    capture, farmed = study.hindsight.capture, study.hindsight.aquaculture
    data = pd.DataFrame({YEAR: capture.years.astype(int)})
    for it in (capture, farmed):
        data[f"{it.name}, forecast"], data[f"{it.name}, FAO"] = it.forecast, it.observed
    landmarks = (data[YEAR] % 5 == 0) | data.index.isin([0, capture.check, len(data) - 1])
    return Table(
        name="outcomes",
        caption="Forecast and outcome, in Mt a year. Our addition.",
        rows=data[landmarks].set_index(YEAR).map(lambda value: fixed(value, 1)).reset_index(),
        data=data,
    )


def accounting(study: Study) -> Plot:
    paths = {it.label: it.history for it in study.accountings}
    figure, axes = style.canvas(YEAR, STOCK, height=3.8)
    draw_stocks(axes, paths)
    style.legend(figure, columns=2)
    return Plot(
        name="accounting",
        caption="Four histories from one table. Our addition.",
        figure=figure,
        alt=fates(paths),
        data=yearly_stocks(paths),
    )


def accounting_table(study: Study) -> Table:
    rows = [
        {
            "The history counts": it.label,
            f"Stock in {study.parameters.base_year} (Mt)": fixed(it.history.final),
            "Growth of demand": percent(it.demand_growth, 2),
            "Crisis": crisis_cell(it.crisis_year, it.forecast),
        }
        for it in study.accountings
    ]
    return Table(
        name="accounting",
        caption="Each history with demand refitted to it, and carried on from where it ends by "
        "the source's whole equation. Our addition.",
        rows=pd.DataFrame(rows),
    )


def crisis_spread(study: Study) -> Plot:
    spread = study.spread
    years = np.arange(min(np.floor(spread.years.min()), spread.base_year), spread.last_year + 1)
    shares = [spread.share_before(year) for year in years]
    value, error = 100 * np.array([(it.value, it.error) for it in shares]).T
    figure, axes = style.canvas(YEAR, "Draws in crisis by then (%)", height=3.1)
    axes.fill_between(years, value - 2 * error, value + 2 * error, alpha=0.25, linewidth=0)
    axes.plot(years, value, label="Share of draws, ± 2 standard errors")
    if (crisis := study.forecast.crisis_year) is not None:
        axes.axvline(crisis, color=style.VERMILION, linestyle="--", label="The single forecast")
    axes.locator_params(axis="x", integer=True)
    axes.set_ylim(-1, 101)
    style.legend(figure)
    return Plot(
        name="spread",
        caption=f"The crisis year in {fixed(len(spread.years))} draws. Our addition.",
        figure=figure,
        alt=middle_half(spread),
        data=yearly(years, {"Draws in crisis": value, "Standard error": error}, "%"),
    )


def sobol_indices(study: Study) -> Table:
    inputs, first, total = (
        study.spread.inputs,
        study.spread.indices.first_order,
        study.spread.indices.total,
    )
    rows = [
        {
            "Input": capitalised(inputs[i].name),
            "Drawn from": " to ".join(number(round(x, 9)) for x in (inputs[i].low, inputs[i].high)),
            "Unit": inputs[i].unit,
            "Alone": f"{fixed(first.value[i], 3)} ± {fixed(first.error[i], 3)}",
            "In all": f"{fixed(total.value[i], 3)} ± {fixed(total.error[i], 3)}",
        }
        for i in np.argsort(-total.value, kind="stable")
    ]
    return Table(
        name="sobol",
        caption="First-order (alone) and total (in all) Sobol' indices of the crisis year, each "
        "± its standard error. Our addition.",
        rows=pd.DataFrame(rows),
    )
