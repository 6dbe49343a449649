"""The world's fish as one stock, after Team 133, *Between a Rockfish and a Hard Plaice* (2005)."""

from fishcore.studies.ocean.parameters import Parameters
from fishcore.studies.ocean.study import Study

__all__ = ["Parameters", "Study"]
