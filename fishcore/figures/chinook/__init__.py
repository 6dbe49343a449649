"""The figures, tables and sentences of the Chinook page."""

from fishcore.figures.chinook import prose
from fishcore.figures.chinook.explore import explorer
from fishcore.figures.chinook.steady import bifurcation, cover, yield_curve
from fishcore.figures.chinook.stress import outlooks, readings, recorded_counts, risk_curve
from fishcore.figures.chinook.tables import euler_errors, reference_points, rules
from fishcore.figures.chinook.trajectories import (
    example_at_fold,
    example_fished,
    example_near_threshold,
    example_overfished,
    example_unfished,
    logistic_family,
    salmon_at_msy,
    salmon_historical,
    salmon_unfished,
    threshold_family,
)

__all__ = [
    "bifurcation",
    "cover",
    "euler_errors",
    "example_at_fold",
    "example_fished",
    "example_near_threshold",
    "example_overfished",
    "example_unfished",
    "explorer",
    "logistic_family",
    "outlooks",
    "prose",
    "readings",
    "recorded_counts",
    "reference_points",
    "risk_curve",
    "rules",
    "salmon_at_msy",
    "salmon_historical",
    "salmon_unfished",
    "threshold_family",
    "yield_curve",
]
