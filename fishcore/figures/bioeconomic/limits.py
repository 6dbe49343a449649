"""What a cap on yield leaves of the profit."""

import pandas as pd

from fishcore.figures import style
from fishcore.figures.bioeconomic.runs import LABELS, limit_runs
from fishcore.figures.exhibits import Plot, Table
from fishcore.models.growth import msy
from fishcore.studies.bioeconomic import Study
from fishcore.studies.bioeconomic.runs import STEPS, picked
from fishcore.studies.bioeconomic.stress import LONG
from fishcore.wording import number


def limit_table(study: Study) -> Table:
    ends = [{"Run": label, **vars(picked(run, -1))} for label, run in limit_runs(study).items()]
    return Table(
        name="limit",
        caption=f"Where the runs under the limit stand at step {STEPS}. The source prints no "
        "values for them.",
        rows=pd.DataFrame(ends).rename(columns=LABELS),
    )


def caps(study: Study) -> Plot:
    stress, cap_label = study.stress, "Cap on yield (fish/step)"
    sweeps = {"Price free": stress.caps, "Price held": stress.held_price_caps}
    largest = msy(stress.model.growth)
    figure, grid = style.panels(1, 2, cap_label, "", 3.0)
    for axes, quantity in zip(grid, ("profit", "stock"), strict=True):
        for (label, sweep), dashes in zip(sweeps.items(), ("-", "--"), strict=True):
            axes.plot(sweep.caps, getattr(sweep, quantity), dashes, label=label)
        axes.axvline(largest, color=style.GREY, linestyle=":", label="Largest sustainable yield")
        axes.set(ylabel=LABELS[quantity], xlim=(0, None))
    grid[1].set_ylim(bottom=0)
    style.legend(figure)
    best = stress.caps.best
    data = pd.concat(pd.DataFrame({"Run": label, **vars(it)}) for label, it in sweeps.items())
    return Plot(
        name="caps",
        caption=f"Mean profit and stock under a real cap, over steps {LONG // 2 + 1} to "
        f"{number(LONG)}. This is our addition.",
        alt=f"Profit and stock against the cap. With the price free, profit is greatest at a cap "
        f"of {number(stress.caps.caps[best])}, where it is {number(stress.caps.profit[best])}.",
        figure=figure,
        data=data.rename(columns={"caps": cap_label, **LABELS}),
    )
