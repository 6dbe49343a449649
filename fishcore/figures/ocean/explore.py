"""The forecast under three sliders: demand, aquaculture and bycatch."""

from dataclasses import replace

import numpy as np

from fishcore.figures.exhibits import Explorer, Lever, View
from fishcore.figures.ocean.drawing import STOCK, YEAR
from fishcore.models.arrays import Array
from fishcore.studies.ocean import Study
from fishcore.studies.ocean.model import STEP
from fishcore.studies.ocean.phrases import fate, share
from fishcore.wording import percent

_DEMAND_MOVES = np.linspace(-0.03, 0.02, 11)
_AQUACULTURE_MOVES = np.linspace(-0.02, 0.04, 7)
_BYCATCH_KEPT = np.linspace(0, 1, 4)
_YEARS_APART = 2


def explorer(study: Study) -> Explorer:
    outlook, ocean = study.outlook, study.ocean
    demand = ocean.demand_growth + _DEMAND_MOVES
    farming = ocean.aquaculture_growth + _AQUACULTURE_MOVES
    bycatch = np.unique((ocean.bycatch_factor - 1) * _BYCATCH_KEPT)
    batch = replace(
        ocean,
        demand_growth=demand[:, None, None],
        aquaculture_growth=farming[:, None],
        bycatch_factor=1 + bycatch,
    )
    stocks = batch.run(outlook.start, outlook.times)
    safe = stocks.min(axis=0) > outlook.crisis_line
    drawn = np.unique([*range(0, len(stocks), round(_YEARS_APART / STEP)), len(stocks) - 1])

    def advice(i: int, j: int, k: int) -> str:
        if safe[i, j, k]:
            return "These settings avert the crisis without a quota."
        remedies = [
            f"hold the growth of demand to {share(it)}" for it in demand[safe[:, j, k]][-1:]
        ]
        remedies += [
            f"raise the growth of aquaculture to {share(it)}" for it in farming[safe[i, :, k]][:1]
        ]
        if not remedies:
            return "Neither demand nor aquaculture can avert the crisis alone from here."
        return f"To avert the crisis, {' or '.join(remedies)} a year."

    def view(i: int, j: int, k: int) -> View:
        path = replace(outlook.baseline, stocks=stocks[:, i, j, k])
        return View(
            lines={
                "Baseline": outlook.baseline.stocks[drawn],
                "These settings": path.stocks[drawn],
            },
            outcome=f"The stock {fate(path)}.",
            advice=advice(i, j, k),
            marks={"Crisis line": outlook.crisis_line},
        )

    return Explorer(
        name="explore",
        caption="The forecast without quotas, for other settings. Our addition.",
        levers=[
            Lever("Growth of demand", _yearly(demand), int(np.abs(_DEMAND_MOVES).argmin())),
            Lever(
                "Growth of aquaculture", _yearly(farming), int(np.abs(_AQUACULTURE_MOVES).argmin())
            ),
            Lever("Bycatch", [f"{percent(it)} of landings" for it in bycatch], len(bycatch) - 1),
        ],
        view=view,
        x=outlook.years[drawn],
        x_label=YEAR,
        y_label=STOCK,
    )


def _yearly(rates: Array) -> list[str]:
    return [f"{share(rate)} a year" for rate in rates]
