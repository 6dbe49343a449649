"""Levenberg–Marquardt within bounds, for many small problems at once.

SciPy solves one problem a call, and for a bootstrap the calls cost far more than the arithmetic.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishcore.models.arrays import Array

Objective = Callable[[Array, NDArray[np.intp]], tuple[Array, Array, Array]]
"""Takes points, a row each, and the numbers of the problems that they belong to. Gives each one's
cost (infinite where impossible), gradient, and positive semi-definite curvature."""

_LEAST_DAMPING = 1e-6
_MOST_DAMPING = 1e10
_LONGEST_STEP = 1.0


@dataclass(frozen=True)
class Minima:
    """`converged` is true where a full step promises to gain less than the tolerance."""

    points: Array
    cost: Array
    converged: NDArray[np.bool_]


def minimise(
    objective: Objective, starts: Array, bounds: Array, tolerance: float, iterations: int
) -> Minima:
    """A local minimum from each row of `starts`. `bounds` is a row of lower and of upper limits."""
    points = starts.copy()
    active = np.arange(len(points))
    cost, gradient, curvature = objective(points, active)
    damping = np.ones(len(points))
    converged = np.zeros(len(points), dtype=bool)
    active = active[np.isfinite(cost)]
    for _ in range(iterations):
        slope, bend = _hold_at_bounds(points[active], gradient[active], curvature[active], bounds)
        promised = -0.5 * np.sum(slope * _step(slope, bend, np.array([_LEAST_DAMPING])), axis=1)
        converged[active] = promised < tolerance
        going = ~converged[active] & (damping[active] < _MOST_DAMPING)
        active = active[going]
        if not active.size:
            break
        move = _step(slope[going], bend[going], damping[active])
        move /= np.maximum(1.0, np.abs(move).max(axis=1, keepdims=True) / _LONGEST_STEP)
        trial = np.clip(points[active] + move, bounds[0], bounds[1])
        tried = objective(trial, active)
        better = tried[0] < cost[active]
        for kept, new in zip((points, cost, gradient, curvature), (trial, *tried), strict=True):
            kept[active[better]] = new[better]
        damping[active] = np.maximum(damping[active] * np.where(better, 1 / 3, 6), _LEAST_DAMPING)
    return Minima(points, cost, converged)


def _hold_at_bounds(
    points: Array, gradient: Array, curvature: Array, bounds: Array
) -> tuple[Array, Array]:
    """The problem without the coordinates that sit on a bound and would move through it."""
    free = ~np.where(gradient > 0, points <= bounds[0], points >= bounds[1])
    return gradient * free, curvature * free[:, :, None] * free[:, None, :]


def _step(gradient: Array, curvature: Array, damping: Array) -> Array:
    """−(H + λI)⁻¹ g. The diagonal grows a trifle too, so that rounding cannot make H singular."""
    damped = curvature + np.eye(gradient.shape[1]) * (damping[:, None, None] + 1e-14 * curvature)
    return np.asarray(-np.linalg.solve(damped, gradient[:, :, None])[:, :, 0])
