"""What a report says of one stock: its fit with the checks and the advice, or why not."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from fishcore.assessment.advice import Advice, advise
from fishcore.assessment.checks import Check, check
from fishcore.assessment.diagnostics import Residuals, residuals
from fishcore.assessment.next_catch import MAX_RISE
from fishcore.assessment.projection import Kobe, Projection, kobe, project
from fishcore.assessment.results import Assessment, FitError
from fishcore.assessment.retrospective import Hindcast, Retrospective, hindcast, retrospective
from fishcore.assessment.settings import Settings
from fishcore.errors import FishcoreError
from fishcore.formatting import capitalised


@dataclass(frozen=True)
class Failure:
    """A stock that could not be read or fitted."""

    stock: str
    method: str
    model: str
    cause: str

    @classmethod
    def of(cls, stock: str, settings: Settings, error: Exception) -> "Failure":
        chosen = error.options if isinstance(error, FitError) else settings
        cause = str(error) if isinstance(error, FishcoreError) else f"unexpected {error!r}"
        return cls(stock, chosen.method, chosen.model, cause)

    @property
    def sentence(self) -> str:
        return capitalised(self.cause).rstrip(".") + "."

    def as_dict(self) -> dict[str, Any]:
        """In the shape of `Assessment.as_dict`."""
        named = {"stock": self.stock, "method": self.method, "model": self.model}
        nothing: dict[str, Any] = {"estimates": {}, "calibrated": None}
        return named | {"status": "failed", "warnings": [self.cause]} | nothing


@dataclass(frozen=True)
class Review:
    assessment: Assessment
    kobe: Kobe
    residuals: tuple[Residuals, ...]
    retrospective: Retrospective
    hindcasts: tuple[Hindcast, ...]
    projections: tuple[Projection, ...]
    advice: Advice

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return check(self.assessment, self.retrospective)

    @classmethod
    def of(cls, fit: Assessment, max_rise: float | None = MAX_RISE) -> "Review":
        retro, projections = retrospective(fit), project(fit)
        advice = advise(fit, projections, retro, max_rise)
        return cls(fit, kobe(fit), residuals(fit), retro, hindcast(fit, retro), projections, advice)

    def as_dict(self) -> dict[str, Any]:
        """`Assessment.as_dict`, with the advice and what it rests on."""
        retro = self.retrospective
        return self.assessment.as_dict() | {
            "advice": asdict(self.advice),
            "checks": list(map(asdict, self.checks)),
            "kobe": asdict(self.kobe),
            "runs_tests": [
                {"index": each.name, "runs": each.runs, "p_value": each.p_value}
                for each in self.residuals
            ],
            "retrospective": {
                "mohns_rho": retro.rho,
                "peels": [{"last_year": p.last_year, "problem": p.problem} for p in retro.peels],
            },
            "hindcasts": [{"index": each.name, "mase": each.mase} for each in self.hindcasts],
            "projections": list(map(_outlook, self.projections)),
        }


def _outlook(projection: Projection) -> dict[str, Any]:
    return {
        "kind": projection.kind,
        "label": projection.label,
        "quota": projection.quota,
        "last_year": int(projection.years[-1]),
        "mean_catch": projection.mean_catch,
        "below_bmsy": asdict(projection.below_bmsy),
        "below_limit": asdict(projection.below_limit),
        "collapse": asdict(projection.collapse),
    }
