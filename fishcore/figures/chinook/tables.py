"""Reference points, the accuracy of Euler's method, and the management rules."""

import pandas as pd

from fishcore.figures.exhibits import Table
from fishcore.figures.markup import math
from fishcore.studies.chinook import Study
from fishcore.wording import number

_POINTS = (
    ("msy_effort", "E_m", "Best effort", "per year"),
    ("msy_stock", "y_K", "Stable stock at the best effort", "fish"),
    ("msy_threshold", "y_T", "Threshold at the best effort", "fish"),
    ("msy", "Y_m", "Largest sustainable yield", "fish per year"),
    ("fold_effort", "E_{sm}", "Semi-stable effort", "per year"),
    ("fold_stock", "y_{sm}", "Semi-stable stock", "fish"),
    ("fold_yield", "Y_{sm}", "Yield at the semi-stable effort", "fish per year"),
)


def reference_points(study: Study) -> Table:
    rows = [
        {
            "Quantity": meaning,
            "Symbol": math(symbol),
            "Salmon": getattr(study.salmon, name),
            "Example": getattr(study.example, name),
            "Unit": unit,
        }
        for name, symbol, meaning, unit in _POINTS
    ]
    caption = "Reference points of both stocks. Answers to the source's list of critical values."
    return Table(name="reference-points", caption=caption, rows=pd.DataFrame(rows))


def euler_errors(study: Study) -> Table:
    runs = {
        "Unfished": study.salmon_unfished,
        "Best effort": study.salmon_at_msy,
        "Recorded effort": study.salmon_historical,
    }
    steps = [multiple * study.parameters.salmon.euler_step for multiple in (4, 2, 1)]
    errors = {name: [run.euler_error(step) for step in steps] for name, run in runs.items()}
    data = pd.DataFrame({"Step (years)": steps} | errors)
    return Table(
        name="euler",
        caption="The widest gap, in fish, between Euler's method and the adaptive solver in each "
        "salmon run. The last row is the step used in the figures. Our addition.",
        rows=data.map(number),
        data=data,
    )


def rules(study: Study) -> Table:
    stock = study.salmon
    closing, boosting = stock.msy_threshold, stock.msy_stock
    cases = {
        f"Up to {number(closing)}": study.rules.advise(closing),
        f"Above {number(closing)}": study.rules.advise(boosting),
        f"Above {number(boosting)}, boost wanted": study.rules.advise(2 * boosting, boost=True),
    }
    rows = [
        {
            "Census (fish)": census,
            "Action": advice.action.capitalize(),
            "Most effort (per year)": number(advice.effort),
            "Next census (months)": advice.months_to_census,
        }
        for census, advice in cases.items()
    ]
    caption = "From a census to advice. Answers to the source's three suggestions for managers."
    return Table(name="rules", caption=caption, rows=pd.DataFrame(rows))
