"""The choices that define an assessment."""

from dataclasses import dataclass
from typing import Literal

from fishcore.inputs.priors import Priors

Method = Literal["observation", "state-space", "catch-only"]
Model = Literal["schaefer", "fox", "pella-tomlinson"]
Start = Literal["unfished", "free"]


@dataclass(frozen=True)
class Options:
    """Everything but the data, with no choice left open. The same options give the same result."""

    method: Method
    model: Model
    start: Start
    priors: Priors
    seed: int
    draws: int
