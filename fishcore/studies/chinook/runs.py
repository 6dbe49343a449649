"""Trajectories of a stock at one effort, by the adaptive solver and by the source's scheme."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishcore.dynamics.adaptive import solve, time_to_reach
from fishcore.dynamics.equilibria import Equilibrium
from fishcore.dynamics.stepping import euler, march, time_grid
from fishcore.models.arrays import Array
from fishcore.studies.chinook.stock import Stock


@dataclass(frozen=True)
class Run:
    """A stock fished at `effort` for `duration` years, from each of `starts`."""

    stock: Stock
    effort: float
    starts: tuple[float, ...]
    duration: float

    @property
    def times(self) -> Array:
        return np.linspace(0.0, self.duration, 121)

    @cached_property
    def paths(self) -> list[Array]:
        return self._solved(self.times)

    @property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        return self.stock.equilibria(self.effort)

    @property
    def destinations(self) -> list[float]:
        return [self.stock.destination(start, self.effort) for start in self.starts]

    def euler_paths(self, step: float) -> tuple[Array, Array]:
        """The times of Euler's method, and its stocks with one row for each start."""
        times = time_grid(self.duration, step)
        return times, march(self.stock.fished(self.effort), np.array(self.starts), times, euler).T

    def euler_error(self, step: float) -> float:
        """The widest gap, in fish, between Euler's method and the adaptive solver."""
        times, paths = self.euler_paths(step)
        return float(np.abs(paths - self._solved(times)).max())

    def years_until(self, level: float) -> float | None:
        """When the first start is down to `level`, within the run or after it; None if never."""
        if self.starts[0] <= level:
            return 0.0
        if self.destinations[0] >= level:
            return None
        fishery = self.stock.fished(self.effort)
        return time_to_reach(fishery, self.starts[0], level, 1e9 / self.stock.fold_effort)

    def _solved(self, times: Array) -> list[Array]:
        return [solve(self.stock.fished(self.effort), start, times) for start in self.starts]
