"""The capture table, its corrections, and the demand that is fitted to it."""

from itertools import groupby

import pandas as pd

from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.ocean.drawing import YEAR, draw_lines, yearly
from fishcore.studies.ocean import Study
from fishcore.studies.ocean.phrases import mass, share, year
from fishcore.wording import fixed, listed, number


def catches(study: Study) -> Plot:
    table = study.table
    figure, axes = style.canvas(YEAR, "Production (Mt a year)", height=3.2)
    draw_lines(axes, table.years, table.corrected)
    printed = {}
    for name, masses in table.unscaled.items():
        if (damaged := masses != table.corrected[name]).any():
            label = "As printed, before correction"
            axes.plot(
                table.years[damaged], masses[damaged], "x", color=style.INK, ms=3, label=label
            )
            printed[f"{name}, as printed"] = masses
    axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])
    style.legend(figure)
    return Plot(
        name="catches",
        caption="Fish caught and farmed, in the world and by ocean. Drawn from the table in the "
        "source's section 8.",
        figure=figure,
        alt=f"World production goes from {mass(table.world[0])} in {year(table.years[0])} to "
        f"{mass(table.world[-1])} in {year(table.years[-1])}.",
        data=yearly(table.years, {**table.corrected, **printed}, "Mt a year"),
    )


def corrections(study: Study) -> Table:
    made = study.capture.corrections
    rows = [(f"The row for {it.year}", "Joined", it.reason) for it in made.split_row]
    rows += [
        (f"{it.column}, {_spans(it.years)}", f"Times {number(it.factor)}", it.reason)
        for it in made.rescale
    ]
    return Table(
        name="corrections",
        caption="Our corrections to the source's table. The damage may date from its conversion "
        "to text rather than from its authors.",
        rows=pd.DataFrame(rows or [("No cell", "", "")], columns=["Cells", "Correction", "Reason"]),
    )


def full_table(study: Study) -> Table:
    table = study.table
    data = yearly(table.years, table.corrected, "Mt")
    shown = data.map(lambda value: fixed(value, 2)).assign(**{YEAR: data[YEAR].map(year)})
    return Table(
        name="capture",
        caption="The table in the source's section 8, corrected, in million tonnes a year.",
        rows=shown,
        data=data,
    )


def demand_fit(study: Study) -> Plot:
    years, history, fitted = study.table.years, study.history, study.fitted
    curve = fitted.demand(history.record.times)
    figure, axes = style.canvas(YEAR, "Demand D (per Mt per year)", height=3.0)
    axes.semilogy(years, history.demands, "o", ms=3.5, label="From the table, C/N²")
    axes.semilogy(years, curve, label="Fitted exponential")
    axes.locator_params(axis="x", integer=True)
    style.legend(figure)
    return Plot(
        name="demand",
        caption="The demand that each year's production implies, on a logarithmic scale, and its "
        "fit. The source gives the fit in section 3.2, without a figure.",
        figure=figure,
        alt=f"Yearly points beside a straight line, which changes by {share(fitted.demand_growth)} "
        f"a year and ends at {number(fitted.demand_level)} per Mt per year.",
        data=yearly(years, {"From the table": history.demands, "Fitted": curve}, "per Mt per year"),
    )


def _spans(years: tuple[int, ...]) -> str:
    """Years in runs: 1960 and 1967–1975."""
    runs = groupby(enumerate(sorted(years)), key=lambda pair: pair[1] - pair[0])
    spans = ([year for _, year in run] for _, run in runs)
    return listed(f"{span[0]}–{span[-1]}" if span[1:] else str(span[0]) for span in spans)
