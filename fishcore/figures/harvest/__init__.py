"""The figures, tables and sentences of the page on constant effort and constant yield."""

from fishcore.figures.harvest import prose
from fishcore.figures.harvest.explore import explorer
from fishcore.figures.harvest.frontier import best_settings, frontier
from fishcore.figures.harvest.steady import (
    effort_phase_lines,
    quota_phase_lines,
    quota_rates,
    yield_curves,
)
from fishcore.figures.harvest.transients import cover, extinction_times, shock

__all__ = [
    "best_settings",
    "cover",
    "effort_phase_lines",
    "explorer",
    "extinction_times",
    "frontier",
    "prose",
    "quota_phase_lines",
    "quota_rates",
    "shock",
    "yield_curves",
]
