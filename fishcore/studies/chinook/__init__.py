"""Steinworth, Wang and Zhang (2010): constant effort on a stock with a survival threshold."""

from fishcore.studies.chinook.parameters import Parameters
from fishcore.studies.chinook.rules import Action, Advice, advise
from fishcore.studies.chinook.study import Study

__all__ = ["Action", "Advice", "Parameters", "Study", "advise"]
