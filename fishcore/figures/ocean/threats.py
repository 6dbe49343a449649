"""The phased policy under strain, and the relief that other protein would bring."""

import pandas as pd

from fishcore.figures import style
from fishcore.figures.exhibits import Plot
from fishcore.figures.ocean.drawing import (
    STOCK,
    YEAR,
    draw_crisis_line,
    draw_lines,
    draw_stocks,
    fates,
    yearly,
    yearly_stocks,
)
from fishcore.studies.ocean import Study
from fishcore.studies.ocean.phrases import mass, points, share
from fishcore.wording import number

_YEARS_TO_DISASTER = (2, 8, 16)


def disaster(study: Study) -> Plot:
    disasters, base = study.threats.disasters, study.parameters.base_year
    paths = {"No disaster": study.plan.phased}
    paths |= {f"In {base + n}": disasters.striking(base + n) for n in _YEARS_TO_DISASTER}
    figure, (left, right) = style.panels(1, 2, YEAR, STOCK, height=3.3, share_y=True)
    draw_stocks(left, paths)
    right.plot(disasters.years, disasters.lowest, color=style.INK)
    draw_crisis_line(right, study.crisis_line)
    left.set_title("Three disasters")
    right.set(title="Lowest stock, by timing", xlabel="Year of the disaster")
    style.legend(figure, columns=5)
    lowest = yearly(disasters.years, {"Lowest stock if it strikes then": disasters.lowest}, "Mt")
    return Plot(
        name="disaster",
        caption=f"The phased policy when {share(study.parameters.scenarios.disaster_loss)} of the "
        "stock dies at a stroke. It answers to the last figure of the source's section 5.2.",
        figure=figure,
        alt=f"{fates(paths)} The worst timing leaves {mass(disasters.lowest.min())}.",
        data=pd.merge(yearly_stocks(paths), lowest, how="left"),
    )


def piracy_and_interbreeding(study: Study) -> Plot:
    changes, threats = study.parameters.scenarios, study.threats
    paths = {
        "Phased policy": study.plan.phased,
        f"Piracy: {share(changes.piracy)} more catch": threats.piracy,
        f"Interbreeding: {share(changes.interbreeding)} less growth": threats.interbreeding,
    }
    figure, axes = style.canvas(YEAR, STOCK, height=3.4)
    draw_stocks(axes, paths)
    style.legend(figure, columns=2)
    return Plot(
        name="piracy",
        caption="The phased policy with piracy, and with interbreeding. It answers to the figure "
        "in the source's section 6.1 and the first in its section 6.2.",
        figure=figure,
        alt=fates(paths),
        data=yearly_stocks(paths),
    )


def pollution(study: Study) -> Plot:
    runs, response = study.threats.pollution, study.parameters.scenarios.response_year
    paths = {
        "No response": runs.unanswered,
        f"Farming stops in {response}": runs.farming_stopped,
        f"Fishing stops in {response}": runs.fishing_stopped,
    }
    capacity = {"Capacity while farming goes on": runs.capacity}
    figure, axes = style.canvas(YEAR, STOCK, height=3.7)
    draw_lines(axes, study.outlook.years, capacity, first=3)
    draw_stocks(axes, paths)
    style.legend(figure, columns=2)
    return Plot(
        name="pollution",
        caption="The phased policy when pollution from farms wears down the capacity, with both "
        "responses. It answers to the second figure of the source's section 6.2.",
        figure=figure,
        alt=fates(paths),
        data=yearly_stocks(paths).merge(yearly(study.outlook.years, capacity, "Mt")),
    )


def protein(study: Study) -> Plot:
    slower = f"Demand grows {points(study.parameters.scenarios.protein_demand_cut)} more slowly"
    outlooks = {"Baseline": study.outlook, slower: study.protein}
    paths = {label: it.baseline for label, it in outlooks.items()}
    demands = {
        label: it.ocean.demand(it.times) / it.ocean.demand_level for label, it in outlooks.items()
    }
    unit = f"times that of {study.parameters.base_year}"
    figure, (left, right) = style.panels(1, 2, YEAR, f"D ({unit})", height=3.2)
    draw_lines(left, study.outlook.years, demands)
    draw_stocks(right, paths)
    left.set_title("Demand")
    right.set(title="Wild stock", ylabel=STOCK)
    style.legend(figure)
    return Plot(
        name="protein",
        caption="Other sources of protein, with no quota. The panels answer to the two figures of "
        "the source's section 6.3.",
        figure=figure,
        alt=f"Demand ends at {number(demands[slower][-1])} {unit}, against "
        f"{number(demands['Baseline'][-1])} in the baseline. {fates(paths)}",
        data=yearly_stocks(paths).merge(yearly(study.outlook.years, demands, f"demand, {unit}")),
    )
