"""Values with their uncertainty."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fishcore.models.arrays import Array


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Band:
    """A run of values, each with its 95% interval."""

    value: Array
    lower: Array
    upper: Array

    @classmethod
    def of(cls, draws: Array, best: Array | None = None) -> Self:
        """From draws along the last axis. The value is their median, or else `best`.

        The interval is stretched to hold `best`, which can lie outside it when a fit is at a bound.
        """
        lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975], axis=-1)
        value = median if best is None else best
        return cls(value, np.minimum(lower, value), np.maximum(upper, value))
