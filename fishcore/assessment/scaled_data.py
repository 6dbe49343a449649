"""A series in the form that the fits use: free of units, with every index value in one list."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fishcore.assessment.production import part_way
from fishcore.inputs.series import Index, Series
from fishcore.models.arrays import Array

FEWEST_VALUES = 3
"""An index spends two values on its own catchability and error, so it needs a third."""


def count_values(index: Index) -> int:
    return int(np.isfinite(index.values).sum())


def timing_of(index: Index) -> Array:
    """The share of each year that had passed when the index was taken."""
    return np.zeros(len(index.values)) if index.timing is None else index.timing


def usable_indices(series: Series) -> tuple[Index, ...]:
    return tuple(index for index in series.indices if count_values(index) >= FEWEST_VALUES)


@dataclass(frozen=True)
class ScaledData:
    """Catch over the largest catch, and ln(index) less that index's mean, in order of year.

    No fit sees a unit, so none can depend on one. Value i was seen in year number `year[i]` by
    index number `source[i]`, and `known_variance[i]` is the square of its stated error. `timing[i]`
    is the share of that year that had passed; it is None if every value is from the year's start.
    """

    catch: Array
    largest_catch: float
    indices: tuple[Index, ...]
    log_means: Array
    year: NDArray[np.intp]
    source: NDArray[np.intp]
    log_value: Array
    known_variance: Array
    timing: Array | None = None

    @classmethod
    def of(cls, series: Series) -> Self:
        indices = usable_indices(series)
        logs = np.log([index.values for index in indices])
        errors = np.zeros_like(logs)
        for row, index in zip(errors, indices, strict=True):
            row[:] = 0.0 if index.log_errors is None else index.log_errors
        year, source = np.nonzero(np.isfinite(logs.T))
        log_means = np.nanmean(logs, axis=1)
        largest = float(series.catch.max())
        timing = np.array([timing_of(index) for index in indices])[source, year]
        return cls(
            catch=series.catch / largest,
            largest_catch=largest,
            indices=indices,
            log_means=log_means,
            year=year,
            source=source,
            log_value=logs[source, year] - log_means[source],
            known_variance=errors[source, year] ** 2,
            timing=timing if timing.any() else None,
        )

    def when_seen(self, by_year: Array) -> Array:
        """What runs down the first axis, such as biomass, at the time of each index value."""
        if self.timing is None:
            return by_year[self.year]
        timing = self.timing.reshape(-1, *[1] * (by_year.ndim - 1))
        return part_way(by_year[self.year], by_year[self.year + 1], timing)

    @cached_property
    def membership(self) -> Array:
        """The matrix that sums the values of each index."""
        return np.eye(len(self.indices))[:, self.source]

    def catchability(self, log_scale: Array) -> Array:
        """q in the user's units, from ln q in ours; a row for each index."""
        return np.exp(log_scale + self.log_means[:, None]) / self.largest_catch
