"""The stock's history and forecast, and how they respond to the inputs."""

import pandas as pd
from matplotlib.axes import Axes

from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.ocean.drawing import (
    STOCK,
    YEAR,
    draw_crisis_line,
    draw_lines,
    draw_stocks,
    fates,
    yearly_stocks,
)
from fishcore.studies.ocean import Study
from fishcore.studies.ocean.model import Path
from fishcore.studies.ocean.phrases import fate, mass, points, share, year
from fishcore.studies.ocean.scenarios import WIDEST_MOVE
from fishcore.wording import fixed, number, percent


def cover(study: Study) -> Plot:
    figure, axes = style.canvas(YEAR, "World stock (Mt)", height=3.2)
    _draw_forecast(axes, study, "No change")
    draw_lines(axes, study.outlook.years, {"With quotas": study.plan.phased.stocks}, first=2)
    style.legend(figure)
    return Plot(
        name="ocean",
        caption="The world's stock of fish, with and without quotas.",
        figure=figure,
        alt=fates({"With no change": study.forecast, "With quotas": study.plan.phased}),
        data=yearly_stocks({"No change": study.outlook.baseline, "Quotas": study.plan.phased}),
    )


def forecast(study: Study) -> Plot:
    figure, axes = style.canvas(YEAR, STOCK)
    draw_lines(axes, study.recorded.years, {"From the table": study.recorded.stocks}, first=1)
    _draw_forecast(axes, study, "From the fitted demand")
    style.legend(figure)
    runs = yearly_stocks({"Model": study.forecast}), yearly_stocks({"Table": study.recorded})
    return Plot(
        name="forecast",
        caption="The world's stock of fish if nothing changes. It answers to the figure in the "
        "source's section 4.1; the run from the table is our addition.",
        figure=figure,
        alt=f"From {mass(study.forecast.stocks[0])} in {year(study.forecast.years[0])}, the stock "
        f"{fate(study.forecast)}.",
        data=pd.merge(*runs, how="left"),
    )


def sensitivities(study: Study) -> Plot:
    figure, grid = style.panels(2, 2, YEAR, STOCK, height=5.2)
    every = {"Baseline": study.outlook.baseline}
    for axes, varied in zip(grid, study.sensitivities.each, strict=True):
        draw_stocks(axes, {"_baseline": study.outlook.baseline, **varied.runs})
        axes.set_title(varied.title)
        axes.legend(handles=axes.lines[1:-1], loc="lower left", fontsize=8, borderaxespad=0.1)
        every |= {f"{varied.title}, {label}": path for label, path in varied.runs.items()}
    shared = [grid[0].lines[0], grid[0].lines[-1]]
    figure.legend(shared, ["Baseline", "Crisis line"], loc="outside lower center", ncols=2)
    return Plot(
        name="sensitivities",
        caption="The forecast with one input changed. The panels answer to the four figures of "
        "the source's section 4.2, in order.",
        figure=figure,
        alt=fates(every),
        data=yearly_stocks(every),
    )


def crisis_years(study: Study) -> Table:
    baseline = study.outlook.baseline

    def row(change: str, path: Path) -> tuple[str, str, str, str]:
        crisis, usual = path.crisis_year, baseline.crisis_year
        shift = "" if crisis is None or usual is None else fixed(crisis - usual, 1)
        return change, crisis_cell(crisis, path), shift, fixed(path.final)

    rows = [row("No change", baseline)] + [
        row(f"{varied.title}, {label}", path)
        for varied in study.sensitivities.each
        for label, path in varied.runs.items()
    ]
    columns = ["Change", "Crisis", "Delay (years)", f"Stock in {study.parameters.last_year} (Mt)"]
    return Table(
        name="crisis-years",
        caption="The crisis year under each change, which the source's section 4.2 gives in words.",
        rows=pd.DataFrame(rows, columns=columns),
    )


def crisis_cell(crisis: float | None, forecast: Path) -> str:
    """A crisis year for a table, to a tenth of a year."""
    if crisis is None:
        return f"none by {year(forecast.years[-1])}"
    return f"by {year(crisis)}" if crisis == forecast.years[0] else f"{crisis:.1f}"


def misjudged_history(study: Study) -> Plot:
    error = share(study.parameters.scenarios.history_error)
    figure, grid = style.panels(1, 2, YEAR, STOCK, height=3.2, share_y=True)
    every = {"Baseline": study.recorded}
    titles = {"growth_rate": "Growth rate", "carrying_capacity": "Carrying capacity"}
    for axes, (field, title) in zip(grid, titles.items(), strict=True):
        runs = dict(zip((f"−{error}", f"+{error}"), study.misjudged(field), strict=True))
        draw_stocks(axes, {"Baseline": study.recorded, **runs})
        axes.set_title(title)
        every |= {f"{title} {label}": path for label, path in runs.items()}
    style.legend(figure, columns=4)
    return Plot(
        name="history",
        caption=f"The history that the table implies if r or K is out by {error}. It answers to "
        "the figure in the source's section 4.3. The crisis line is that of the baseline.",
        figure=figure,
        alt=fates(every),
        data=yearly_stocks(every),
    )


def levers(study: Study) -> Table:
    ocean, found = study.ocean, study.levers

    def row(name: str, now: float, needed: float | None, *, rate: bool) -> tuple[str, ...]:
        def spelt(value: float) -> str:
            return f"{percent(value, 2)} a year" if rate else number(value)

        if needed is None:
            tried = f"{points(WIDEST_MOVE)} is too little" if rate else "ending it is too little"
            return name, spelt(now), "none", tried
        move = f"{fixed(100 * (needed - now), 2)} points" if rate else fixed(needed - now, 2)
        return name, spelt(now), spelt(needed), "no move needed" if needed == now else move

    rows = [
        row("Growth of demand", ocean.demand_growth, found.demand_growth, rate=True),
        row("Growth of aquaculture", ocean.aquaculture_growth, found.aquaculture_growth, rate=True),
        row("Bycatch factor", ocean.bycatch_factor, found.bycatch_factor, rate=False),
    ]
    return Table(
        name="levers",
        caption="The least move of each lever that alone keeps the stock above the crisis line "
        f"until {study.parameters.last_year}. It answers to the opening of the source's section 5.",
        rows=pd.DataFrame(rows, columns=["Lever", "Now", "Enough", "Move"]),
    )


def _draw_forecast(axes: Axes, study: Study, label: str) -> None:
    draw_lines(axes, study.forecast.years, {label: study.forecast.stocks})
    draw_crisis_line(axes, study.crisis_line)
    if (crisis := study.forecast.crisis_year) is not None:
        axes.plot(crisis, study.crisis_line, "o", color=style.INK, ms=5)
        place = (crisis, study.crisis_line)
        axes.annotate(year(crisis), place, xytext=(-4, -13), textcoords="offset points", ha="right")
