"""What a method hands back: its ensemble and its doubts, or the reason that it has none."""

from dataclasses import dataclass, field
from typing import Any

from fishcore.assessment.beliefs import PriorUsed
from fishcore.assessment.convergence import Convergence
from fishcore.assessment.ensemble import Ensemble
from fishcore.assessment.options import Options
from fishcore.errors import FishcoreError
from fishcore.models.arrays import Array


@dataclass(frozen=True)
class Fit:
    """`faults` spoil the estimates themselves; `doubts` say that the data hardly pin them down.

    `best` is the one most likely stock, where the method has one; otherwise medians stand in.
    """

    ensemble: Ensemble
    faults: tuple[str, ...]
    doubts: tuple[str, ...]
    best: Ensemble | None = None
    nll: float | None = None
    priors: tuple[PriorUsed, ...] = ()
    prior_draws: dict[str, Array] = field(default_factory=dict)
    convergence: Convergence | None = None


class FitError(FishcoreError):
    """No stock that the model and priors allow could have given the data."""

    def __init__(self, cause: str, options: Options) -> None:
        super().__init__(cause, options)
        self.cause = cause
        self.options = options

    def __str__(self) -> str:
        return self.cause

    def as_dict(self) -> dict[str, Any]:
        """The failure, in the shape of `Assessment.as_dict`."""
        return {
            "method": self.options.method,
            "model": self.options.model,
            "status": "failed",
            "warnings": [self.cause],
            "estimates": {},
        }
