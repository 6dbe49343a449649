"""The source's test for chaos, and its search for the highest growth rate that passes it."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fishcore.models.arrays import Array
from fishcore.models.bioeconomic import OpenAccess, State

Cells = TypeVar("Cells", OpenAccess, State)

SHRINK = 0.9
FINEST = 1e-5
STRIDES = np.cumprod([1.0, *[SHRINK] * int(np.log(FINEST) / np.log(SHRINK))])
_MOST_ROUNDS = 100


@dataclass(frozen=True)
class Recurrence:
    """A run passes if, at some step from `first` to `last`, it is back near an earlier state.

    Near means that stock, effort and price each differ by at most `tolerance` of the mean of the
    two values. A value of zero is near nothing, so a dead stock or a vanished fleet fails.
    """

    tolerance: float = 0.01
    first: int = 40
    last: int = 100

    def band(self, values: Array) -> tuple[Array, Array]:
        """The range of earlier values that are near each of `values`."""
        ratio = (2 + self.tolerance) / (2 - self.tolerance)
        guarded = values + 1e-11  # The source's guard against 0/0, which is what makes zero fail.
        return guarded / ratio, guarded * ratio

    def stop(self, run: State) -> Any:
        """The step at which the source's program ends `run`: the first return, or `last` + 1."""
        paths = [path[: self.last + 1] for path in (run.price, run.stock, run.effort)]
        bands = [self.band(path) for path in paths]
        returned = np.zeros(paths[0].shape, dtype=bool)
        for lag in range(1, self.last + 1):
            now = slice(max(self.first, lag), None)
            near = ~returned[now]
            for path, (low, high) in zip(paths, bands, strict=True):
                earlier = path[now.start - lag : -lag]
                near &= (low[now] <= earlier) & (earlier <= high[now])
                if not near.any():  # A drifting price soon rules out the long lags.
                    break
            returned[now] |= near
        return np.where(returned.any(axis=0), returned.argmax(axis=0), self.last + 1)

    def passes(self, model: OpenAccess, start: State) -> Any:
        """Whether each cell of `model` passes."""
        return self.stop(model.run(start, self.last)) <= self.last


SOURCE_TEST = Recurrence()


def critical_rates(model: OpenAccess, start: State, test: Recurrence = SOURCE_TEST) -> Array:
    """The source's r_c for each cell, or NaN where the model's own growth rate fails the test.

    From the model's growth rate the search tries a stride upwards, at first of 1. It keeps a rate
    that passes, and otherwise shortens the stride by `SHRINK`, until that is below `FINEST`.
    Failures move nothing, so a round here tries several strides at once and keeps the first pass.
    A search that is still climbing after `_MOST_ROUNDS` rounds ends where it has got to.
    """
    started = np.atleast_1d(test.passes(model, start))
    rates = np.where(started, model.growth.rate, np.nan)
    shrinkings = np.where(started, 0, len(STRIDES))
    for _ in range(_MOST_ROUNDS):
        active = np.flatnonzero(shrinkings < len(STRIDES))
        if len(active) == 0:
            break
        width = np.clip(300 // len(active), 8, len(STRIDES))
        tries = np.minimum(shrinkings[active] + np.arange(width)[:, None], len(STRIDES) - 1)
        trials = rates[active] + STRIDES[tries]
        passed = test.passes(_only(model, active).with_growth_rate(trials), _only(start, active))
        moved, first = passed.any(axis=0), passed.argmax(axis=0)
        rates[active[moved]] = trials[first[moved], moved]
        shrinkings[active] = np.where(moved, tries[0] + first, tries[-1] + 1)
    return rates


def _only(record: Cells, cells: NDArray[np.intp]) -> Cells:
    arrays = {name: value for name, value in vars(record).items() if isinstance(value, np.ndarray)}
    chosen: dict[str, Any] = {name: value[cells] for name, value in arrays.items()}
    return replace(record, **chosen)
