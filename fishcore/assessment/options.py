"""The choices that define an assessment: as they are asked for, and once all are made."""

from dataclasses import dataclass
from typing import Literal

from fishcore.inputs.priors import Priors

Start = Literal["unfished", "free"]
AUTO = "auto"


@dataclass(frozen=True)
class Request:
    """What a flag, a stock's TOML file or an argument of `assess` may ask for, and the defaults."""

    method: str = AUTO
    model: str = AUTO
    start: Start | None = None
    seed: int = 0


@dataclass(frozen=True)
class Options:
    """Everything but the data, with no choice left open. The same options give the same result."""

    method: str
    model: str
    start: Start
    priors: Priors
    seed: int
    draws: int
