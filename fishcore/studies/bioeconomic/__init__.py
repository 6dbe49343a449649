"""Stock, effort and price in an open-access fishery, after "Fish Population Dynamics"."""

from fishcore.studies.bioeconomic.parameters import Parameters
from fishcore.studies.bioeconomic.study import Study

__all__ = ["Parameters", "Study"]
