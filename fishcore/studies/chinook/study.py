"""The experiments of the source, on its example stock and on the salmon."""

from dataclasses import dataclass
from functools import cached_property

from fishcore.studies.chinook.conclusions import conclude
from fishcore.studies.chinook.parameters import Parameters
from fishcore.studies.chinook.rules import Rules
from fishcore.studies.chinook.runs import Run
from fishcore.studies.chinook.stock import Stock
from fishcore.studies.chinook.stress import RiskCurve
from fishcore.studies.findings import Findings

_NUDGE = 1 / 30
"""How far beside an equilibrium a run starts. The source starts at 290 and 310 beside 300."""


@dataclass(frozen=True)
class Study:
    parameters: Parameters

    @cached_property
    def salmon(self) -> Stock:
        return Stock.of(self.parameters.salmon)

    @cached_property
    def example(self) -> Stock:
        return Stock.of(self.parameters.example)

    @property
    def rules(self) -> Rules:
        return Rules(self.salmon)

    @cached_property
    def example_unfished(self) -> Run:
        """Figure 3a."""
        return self._example_run(0.0, self.parameters.example.starts)

    @cached_property
    def example_fished(self) -> Run:
        """Figure 3b."""
        return self._example_run(self.parameters.example.effort, self.parameters.example.starts)

    @cached_property
    def example_near_threshold(self) -> Run:
        """Figure 3c: starts at and beside y_T, or beside y_sm if the effort leaves no y_T."""
        effort = self.parameters.example.effort
        _, *positive = self.example.equilibria(effort)
        centre = positive[0].stock if positive else self.example.fold_stock
        return self._example_run(effort, (centre * (1 + _NUDGE), centre, centre * (1 - _NUDGE)))

    @cached_property
    def example_at_fold(self) -> Run:
        """Figure 4a, a long run because the stock barely moves near the fold."""
        centre = self.example.fold_stock
        starts = (centre * (1 + _NUDGE), centre * (1 - _NUDGE))
        return self._example_run(self.example.fold_effort, starts, stretch=6)

    @cached_property
    def example_overfished(self) -> Run:
        """Figure 4b."""
        example = self.parameters.example
        return self._example_run(example.heavy_effort, example.starts, stretch=2)

    @cached_property
    def salmon_unfished(self) -> Run:
        """Figure 5."""
        return self._salmon_run(0.0, self.parameters.salmon.initial_stock)

    @cached_property
    def salmon_at_msy(self) -> Run:
        """Figure 6."""
        return self._salmon_run(self.salmon.msy_effort, self.parameters.salmon.initial_stock)

    @cached_property
    def salmon_historical(self) -> Run:
        """Figure 7, which starts at the carrying capacity."""
        salmon = self.parameters.salmon
        return self._salmon_run(salmon.historical_effort, salmon.carrying_capacity)

    @cached_property
    def risk(self) -> RiskCurve:
        return RiskCurve(self.salmon, self.parameters.salmon.initial_stock, self.parameters.risk)

    @cached_property
    def findings(self) -> Findings:
        return conclude(self.risk, self.salmon_historical)

    def _example_run(self, effort: float, starts: tuple[float, ...], stretch: int = 1) -> Run:
        return Run(self.example, effort, starts, stretch * self.parameters.example.duration)

    def _salmon_run(self, effort: float, start: float) -> Run:
        return Run(self.salmon, effort, (start,), self.parameters.salmon.duration)
