"""The source's policy: aquaculture, the three oceans, the quotas and the supply that they leave."""

import numpy as np
import pandas as pd

from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.ocean.drawing import (
    FLOW,
    STOCK,
    YEAR,
    draw_lines,
    draw_stocks,
    fates,
    yearly,
    yearly_stocks,
)
from fishcore.studies.ocean import Study
from fishcore.studies.ocean.advice import shortfall
from fishcore.studies.ocean.phrases import fate, mass, year
from fishcore.wording import counted, fixed, number, percent


def aquaculture(study: Study) -> Plot:
    outlook = study.outlook
    unaided = outlook.ocean.aquaculture(outlook.times)
    subsidised = study.plan.aquaculture(outlook.times)
    flows = {"Unaided": unaided, "Subsidised": subsidised, "Projected demand": outlook.use}
    shares = {
        "Unaided": 100 * outlook.farmed_share(unaided),
        "Subsidised": 100 * outlook.farmed_share(subsidised),
    }
    figure, (left, right) = style.panels(1, 2, YEAR, FLOW, height=3.2)
    draw_lines(left, outlook.years, flows)
    draw_lines(right, outlook.years, shares)
    left.set_title("Aquaculture")
    right.set(title="Share of demand that it meets", ylabel="%")
    style.legend(figure)
    return Plot(
        name="aquaculture",
        caption="Aquaculture against the projected demand. It answers to the figure in the "
        "source's section 5.1, and adds the subsidised schedule given there.",
        figure=figure,
        alt=f"Unaided, aquaculture meets {fixed(shares['Unaided'][0])}% of demand at first and "
        f"{fixed(shares['Unaided'][-1])}% at the end. Subsidised, it ends at "
        f"{mass(subsidised[-1])} a year.",
        data=yearly(outlook.years, flows, FLOW).merge(yearly(outlook.years, shares, "% of demand")),
    )


def oceans(study: Study) -> Plot:
    outlook, past = study.outlook, {it.title: it.history for it in study.regions}
    managed = {it.title: it.managed(outlook, study.parameters.policy) for it in study.regions}
    figure, grid = style.panels(1, 2, YEAR, "Stock (% of capacity)", height=3.2, share_y=True)
    for axes, paths in zip(grid, (past, managed), strict=True):
        shares = {
            it.title: 100 * paths[it.title].stocks / it.growth.carrying_capacity
            for it in study.regions
        }
        draw_lines(axes, next(iter(paths.values())).years, shares)
        axes.axhline(50, color=style.GREY, linewidth=1, label="Stock of largest yield")
    grid[0].set(title="History", ylim=(-2, 102))
    grid[1].set_title("Under each ocean's quota")
    style.legend(figure, columns=4)
    return Plot(
        name="oceans",
        caption="The three oceans as separate stocks. The history answers to the first figure of "
        "the source's section 5.2; the runs under the quotas it describes only in words.",
        figure=figure,
        alt=" ".join(
            f"The {it.title} is at {percent(it.stock_share)} of capacity in {outlook.base_year}; "
            f"under its quota it {fate(managed[it.title])}."
            for it in study.regions
        ),
        data=pd.concat([yearly_stocks(past)[:-1], yearly_stocks(managed)]),
    )


def ocean_table(study: Study) -> Table:
    policy, base = study.parameters.policy, study.parameters.base_year
    rows = [
        {
            "Ocean": it.name,
            f"Stock in {base}": percent(it.stock_share),
            f"Catch in {base}": fixed(it.catch, 1),
            "Largest yield": fixed(it.msy, 1),
            "First quota": fixed(it.quota(policy, 0), 1),
            "Instrument": "strict quota" if it.depleted else "incentives",
        }
        for it in study.regions
    ]
    return Table(
        name="oceans",
        caption="The three oceans, after the source's section 5.2. Stocks are shares of each "
        "ocean's capacity, and the other figures are in Mt a year.",
        rows=pd.DataFrame(rows),
    )


def quotas(study: Study) -> Plot:
    plan = study.plan
    paths = {
        "No policy": study.outlook.baseline,
        "At once": plan.at_once,
        f"Phased over {counted(plan.policy.phase_in_years, 'year')}": plan.phased,
    }
    figure, axes = style.canvas(YEAR, STOCK)
    draw_stocks(axes, paths)
    style.legend(figure, columns=4)
    return Plot(
        name="quotas",
        caption="The world's stock under the quotas. It answers to the second and third figures "
        "of the source's section 5.2.",
        figure=figure,
        alt=fates(paths),
        data=yearly_stocks(paths),
    )


def supply(study: Study) -> Plot:
    plan, outlook, offered = study.plan, study.outlook, study.plan.supply()
    wild = {"No policy": outlook.landings, "Phased policy": plan.landed}
    total = {"No policy": offered.demand, "Phased policy": offered.supply}
    figure, (left, right) = style.panels(1, 2, YEAR, FLOW, height=3.2)
    draw_lines(left, outlook.years, wild)
    draw_lines(right, outlook.years, total)
    left.set_title("Wild catch")
    right.set_title("Total supply, against demand")
    if offered.worst_year is not None:
        level = np.interp(offered.worst_year, offered.years, offered.supply)
        marked = f"Largest shortfall, {percent(offered.shortfall, 1)}"
        right.plot(
            offered.worst_year, level, "o", color=style.INK, ms=5, label=marked, clip_on=False
        )
    style.legend(figure)
    columns = {f"Wild catch, {name.lower()}": line for name, line in wild.items()}
    columns |= {"Projected demand": offered.demand, "Supply": offered.supply}
    return Plot(
        name="supply",
        caption="What the phased policy puts on the table. Supply with no policy is the projected "
        "demand. The panels answer to the fourth and fifth figures of the source's section 5.2.",
        figure=figure,
        alt=f"The wild catch ends at {mass(plan.landed[-1])} a year with the policy, and at "
        f"{mass(outlook.landings[-1])} without. Total supply {shortfall(offered)}.",
        data=yearly(outlook.years, columns, FLOW),
    )


def shortfalls(study: Study) -> Table:
    plan = study.plan
    cases = {
        "Quotas phased in, aquaculture subsidised": plan.supply(),
        "Quotas phased in, aquaculture unaided": plan.supply(subsidised=False),
        "Quotas at once, aquaculture subsidised": plan.supply(phased=False),
    }
    rows = [
        {
            "Policy": name,
            "Largest shortfall": percent(it.shortfall, 1),
            "In": "" if it.worst_year is None else year(it.worst_year),
            "First supply (Mt a year)": number(round(it.supply[0], 3)),
        }
        for name, it in cases.items()
    ]
    return Table(
        name="shortfalls",
        caption="The largest gap between supply and projected demand. The first row answers to "
        "the source's section 5.2, and the others are our addition.",
        rows=pd.DataFrame(rows),
    )
