"""An unsigned lab report: constant effort against constant yield, on a logistic stock."""

from fishcore.studies.harvest.parameters import Parameters
from fishcore.studies.harvest.study import Study

__all__ = ["Parameters", "Study"]
