"""The fishery with sliders for growth, reinvestment, the cap and the order of updating."""

from dataclasses import replace

import numpy as np

from fishcore.figures.exhibits import Explorer, Lever, View
from fishcore.models.bioeconomic import Order, State
from fishcore.models.growth import msy
from fishcore.studies.bioeconomic import Study
from fishcore.studies.bioeconomic.advice import keeps_profit
from fishcore.studies.bioeconomic.runs import outcome, picked
from fishcore.wording import capitalised, number

_STEPS = 60
_ORDERS = {Order.EFFORT_FIRST: "as published", Order.SIMULTANEOUS: "as described"}


def explorer(study: Study) -> Explorer:
    inputs, model = study.parameters, study.parameters.model
    rates = sorted({inputs.growth_rate, 0.5, 1.0, 2.0, 2.5, 3.0})
    reinvestments = sorted({share * inputs.reinvestment for share in (0, 1 / 3, 2 / 3, 1, 4 / 3)})
    largest = msy(model.growth)
    caps = [*sorted({inputs.scenarios.yield_limit, 0.8 * largest, 1.2 * largest}), np.inf]
    rate, reinvestment, cap = np.meshgrid(rates, reinvestments, caps, indexing="ij")
    cells = replace(model, reinvestment=reinvestment, cap=cap).with_growth_rate(rate)
    runs = [replace(cells, order=order).run(inputs.state, _STEPS) for order in _ORDERS]

    def view(*positions: int) -> View:
        *cell, order = positions
        run = picked(runs[order], (slice(None), *cell))
        return View(
            lines={"Stock": run.stock, "Yield in the step": run.catch},
            outcome=f"{capitalised(outcome(run))}.",
            advice=_advice(run),
        )

    return Explorer(
        name="explore",
        caption="Stock and yield over time, by the fishery's main levers. This is our addition.",
        levers=[
            Lever(
                "Growth rate",
                [f"{number(it)} per step" for it in rates],
                rates.index(inputs.growth_rate),
            ),
            Lever(
                "Reinvestment",
                [number(it) for it in reinvestments],
                reinvestments.index(inputs.reinvestment),
            ),
            Lever(
                "Cap on yield",
                [*(f"{number(it)} fish" for it in caps[:-1]), "no cap"],
                len(caps) - 1,
            ),
            Lever("Order of updating", list(_ORDERS.values()), 0),
        ],
        view=view,
        x=np.arange(_STEPS + 1.0),
        x_label="Step",
        y_label="Fish",
    )


def _advice(run: State) -> str:
    if run.stock[-1] == 0:
        return "Avoid this setting: it loses the stock."
    if run.effort[-1] == 0:
        return "The stock survives, but there is no fleet to fish it."
    if keeps_profit(run):
        return "Stock, fleet and profit all last this long."
    return "Stock and fleet last, but profit does not. That needs a well-chosen, fixed effort."
