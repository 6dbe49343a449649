"""The figures, tables and sentences of the trout study."""

from fishcore.figures.trout.explorer import explorer
from fishcore.figures.trout.laws import direction_fields, harvest_curves, rates, unfished
from fishcore.figures.trout.runs import cover, euler_runs
from fishcore.figures.trout.tables import equilibria, margins, ranking, seasonal_states, species
from fishcore.figures.trout.trust import folds, risk, seasons

__all__ = [
    "cover",
    "direction_fields",
    "equilibria",
    "euler_runs",
    "explorer",
    "folds",
    "harvest_curves",
    "margins",
    "ranking",
    "rates",
    "risk",
    "seasonal_states",
    "seasons",
    "species",
    "unfished",
]
