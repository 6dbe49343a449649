"""What every study hands to its page, to the home page and to `results/<key>.json`."""

from collections.abc import Mapping
from dataclasses import dataclass

KEYS = ("chinook", "harvest", "ocean", "bioeconomic", "trout")


@dataclass(frozen=True)
class Findings:
    """A study's conclusions, as plain sentences computed from its inputs."""

    headline: str
    """The answer of the source's model, in one sentence."""
    verdict: str
    """How far that answer holds, in a sentence or two of our own."""
    source_advice: tuple[str, ...]
    """The source's recommendations, rederived."""
    added_advice: tuple[str, ...]
    """What our stress tests add to them."""
    values: Mapping[str, object]
    """The key results by name. None stands for a quantity that does not exist."""
