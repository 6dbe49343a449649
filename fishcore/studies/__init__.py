"""One folder for each source, and what every study hands to its page and to the home page.

Each folder has the same files, which docs/architecture.md describes.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from fishcore.dynamics.risk import Estimate


@dataclass(frozen=True)
class Findings:
    """A study's conclusions, as plain sentences computed from its inputs."""

    headline: str
    """The answer of the source's model, in plain words and then a number or two."""
    verdict: str
    """How far that answer holds, in a sentence or two of our own."""
    source_advice: tuple[str, ...]
    """The source's recommendations, rederived."""
    added_advice: tuple[str, ...]
    """What our stress tests add to them."""
    values: Mapping[str, object]
    """The key results by name. None stands for a quantity that does not exist."""


@dataclass(frozen=True)
class TippingPoint:
    """Where a lever changes the outcome in kind, and where the study's inputs set it."""

    subject: str
    lever: str
    setting: float
    threshold: float | None
    """The setting above which `beyond` happens. None if the study finds no such setting."""
    beyond: str

    @property
    def margin(self) -> float | None:
        """The rise in the lever, as a share of its setting, that reaches the threshold."""
        if self.threshold is None or self.setting == 0:
            return None
        return self.threshold / self.setting - 1


def recorded(name: str, estimate: Estimate | None) -> dict[str, float | None]:
    """An estimate as two entries of a study's values."""
    return {
        name: float(estimate.value) if estimate else None,
        f"{name}_standard_error": float(estimate.error) if estimate else None,
    }
