"""Which trout to stock in a fished pond, after Alemayehu and Grundberg."""

from fishcore.studies.trout.parameters import Parameters
from fishcore.studies.trout.study import Study

__all__ = ["Parameters", "Study"]
