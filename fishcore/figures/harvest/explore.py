"""The sliders: the catch, and the size of the shock."""

import numpy as np

from fishcore.dynamics.stepping import march
from fishcore.figures.exhibits import Explorer, Lever, View
from fishcore.figures.harvest.prose import aftermath
from fishcore.figures.harvest.steady import STOCK
from fishcore.figures.harvest.transients import TIME, shock_times
from fishcore.models.arrays import Array
from fishcore.studies.harvest import Study
from fishcore.studies.harvest.shock import Shock
from fishcore.wording import number, percent


def explorer(study: Study) -> Explorer:
    stock, first, times = study.stock, study.shock, shock_times(study)
    multiples = (0.2, 0.4, 0.6, 0.7, 0.8, 0.95, 1.0)
    catches = sorted({first.catch, *(multiple * stock.msy for multiple in multiples)})
    losses = sorted({first.loss, *(tenths / 10 for tenths in range(1, 10))})
    blows = [[Shock(stock, catch, loss) for loss in losses] for catch in catches]
    paths = [_paths(row, times) for row in blows]

    def view(catch: int, loss: int) -> View:
        blow = blows[catch][loss]
        lines = {name: stocks[:, loss] for name, stocks in paths[catch].items()}
        marks = {"Stock before": blow.before, "Tipping point": blow.tipping_stock}
        return View(lines, aftermath(blow), _advice(blow), marks)

    return Explorer(
        name="explore",
        caption="Both strategies at a catch and after a shock of your choice. Our addition.",
        levers=[
            Lever(
                "Catch", [f"{number(h)} tonnes a year" for h in catches], catches.index(first.catch)
            ),
            Lever("Loss", [percent(loss) for loss in losses], losses.index(first.loss)),
        ],
        view=view,
        x=times,
        x_label=TIME,
        y_label=STOCK,
    )


def _paths(blows: list[Shock], times: Array) -> dict[str, Array]:
    """Each strategy's stocks, with a column for each of several losses at one catch."""
    starts = np.array([blow.after for blow in blows])
    return {name: march(fishery, starts, times) for name, fishery in blows[0].strategies.items()}


def _advice(blow: Shock) -> str:
    if blow.quota_recovery_years is not None:
        return f"The quota can stand, for any loss under {percent(blow.bearable_loss)}."
    surplus = number(blow.stock.law(blow.after))
    return f"Cut the quota at once to less than {surplus} tonnes a year, or fish by effort."
