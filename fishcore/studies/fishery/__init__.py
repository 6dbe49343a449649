"""A user's own fishery: any growth law with any harvest law."""

from fishcore.studies.fishery.advice import Report, report
from fishcore.studies.fishery.study import Study

__all__ = ["Report", "Study", "report"]
