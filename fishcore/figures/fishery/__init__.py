"""The figures, tables and sentences of the page of a user's own fishery."""

from fishcore.figures.fishery import prose
from fishcore.figures.fishery.plots import (
    bifurcation,
    phase_line,
    risk_curve,
    trajectories,
    yield_curve,
)
from fishcore.figures.fishery.tables import equilibria, parameters

__all__ = [
    "bifurcation",
    "equilibria",
    "parameters",
    "phase_line",
    "prose",
    "risk_curve",
    "trajectories",
    "yield_curve",
]
