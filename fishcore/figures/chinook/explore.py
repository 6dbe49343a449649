"""The sliders: effort, and the stock at the census."""

import numpy as np

from fishcore.figures.chinook.prose import fates
from fishcore.figures.chinook.trajectories import STOCK, TIME
from fishcore.figures.exhibits import Explorer, Lever, View
from fishcore.studies.chinook import Study
from fishcore.studies.chinook.runs import Run
from fishcore.wording import number


def explorer(study: Study) -> Explorer:
    stock, salmon = study.salmon, study.parameters.salmon
    shares = np.array([0.0, 0.3, 0.6, 0.8, 1.0, 1.05, 1.3])
    efforts = sorted([*(stock.fold_effort * shares).tolist(), stock.msy_effort])
    spread = salmon.carrying_capacity * np.array([0.15, 0.3, 0.45, 0.8, 1.0])
    starts = sorted({*spread.tolist(), salmon.initial_stock})

    def run(effort: int, start: int) -> Run:
        return Run(stock, efforts[effort], (starts[start],), salmon.duration)

    def view(effort: int, start: int) -> View:
        chosen = run(effort, start)
        marks = {"Natural threshold": salmon.threshold, "Closure level": stock.msy_threshold}
        return View(
            lines={"Stock": chosen.paths[0]},
            outcome=_outcome(chosen),
            advice=study.rules.advise(starts[start]).reason,
            marks=marks,
        )

    return Explorer(
        name="explore",
        caption="The salmon at a constant effort of your choice, with what the source's rules "
        "advise at that census. Our addition.",
        levers=[
            Lever(
                "Effort",
                [f"{number(e)} per year" for e in efforts],
                efforts.index(stock.msy_effort),
            ),
            Lever(
                "Census", [f"{number(y)} fish" for y in starts], starts.index(salmon.initial_stock)
            ),
        ],
        view=view,
        x=run(0, 0).times,
        x_label=TIME,
        y_label=STOCK,
    )


def _outcome(run: Run) -> str:
    catch = run.effort * run.destinations[0]
    return fates(run) + (f" It then yields {number(catch)} fish a year." if catch else "")
