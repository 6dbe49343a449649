"""The pond with sliders for the species, the fishing and the stocking."""

import numpy as np

from fishcore.figures.exhibits import Explorer, Lever, View
from fishcore.figures.trout.look import STOCK, TIME
from fishcore.figures.trout.runs import shown_steps
from fishcore.studies.trout import Study
from fishcore.studies.trout.pond import Pond, trout, trout_above
from fishcore.wording import number

_FISHING = (0.0, 0.5, 0.75, 0.9, 1.0, 1.02, 1.1, 1.5, 2.0, 2.5)


def explorer(study: Study) -> Explorer:
    ponds, ceiling = list(study.ponds.values()), study.harvest.ceiling
    usual = ceiling or study.choice.holding_ceiling(study.choice.divide)
    ceilings = sorted({share * usual for share in _FISHING})
    more = (float(f"{share * study.choice.capacity:.1g}") for share in (0.25, 0.5))
    starts = sorted({study.stocking, *study.parameters.runs.starts, *more})
    shown = shown_steps(study, 81)
    runs = study.euler_runs(np.array(starts)[:, None], np.array(ceilings)[:, None, None])[shown]
    fished = [[pond.fished_at(it) for it in ceilings] for pond in ponds]

    def view(species: int, fishing: int, stocking: int) -> View:
        pond, start = fished[species][fishing], starts[stocking]
        end = pond.settles_at(start)
        return View(
            lines={"Stock": runs[:, fishing, stocking, species]},
            marks={"Best stable stock": pond.best_stock},
            outcome=f"The stock tends to {trout(end)} fish, and the catch to "
            f"{trout(pond.harvest(end))} a month.",
            advice=_advice(pond, start),
        )

    return Explorer(
        name="explore",
        caption="The pond by species, fishing pressure and stocking. This is our addition.",
        levers=[
            Lever("Species", [pond.name for pond in ponds], ponds.index(study.choice)),
            Lever(
                "Fishing pressure p",
                [f"{number(it, 4)} hundred a month" for it in ceilings],
                ceilings.index(ceiling),
            ),
            Lever("Stocking", [f"{trout(it)} fish" for it in starts], starts.index(study.stocking)),
        ],
        view=view,
        x=study.times[shown],
        x_label=TIME,
        y_label=STOCK,
    )


def _advice(pond: Pond, start: float) -> str:
    if not pond.has_high_state:
        return "No stocking reaches a high state. Fish less."
    if start > pond.threshold:
        return "This stocking reaches the high state."
    return f"This stocking is trapped. Stock at least {trout_above(pond.threshold)} fish."
