"""The turning points of a curve over a range of stocks, from which roots and folds follow."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize_scalar

from fishcore.models.arrays import Array, Values

Curve = Callable[[Values], Values]


def stock_grid(lower: float, upper: float, points: int = 2000) -> Array:
    """Stocks inside (lower, upper]: evenly spaced, and more finely towards `lower`."""
    fine = np.geomspace(1e-9, 0.02, points // 5, endpoint=False)
    return lower + (upper - lower) * np.concatenate([fine, np.linspace(0.02, 1, points)])


def turning_points(curve: Curve, lower: float, upper: float) -> list[float]:
    """The stocks between `lower` and `upper` where `curve` has a local maximum or minimum.

    Two turning points closer than a grid step (0.05% of the range) can be missed.
    """
    grid = stock_grid(lower, upper)
    values = curve(grid)
    rises = np.diff(values)
    moving = np.flatnonzero(np.abs(rises) > 1e-13 * np.abs(values[1:]))  # Skip rounding noise.
    directions = np.sign(rises[moving])
    return [
        _summit(curve, directions[turn], grid[moving[turn]], grid[moving[turn + 1] + 1])
        for turn in np.flatnonzero(np.diff(directions))
    ]


def _summit(curve: Curve, sign: float, left: float, right: float) -> float:
    found = minimize_scalar(
        lambda stock: -sign * curve(stock),
        bounds=(left, right),
        method="bounded",
        options={"xatol": 1e-12 * right},
    )
    return float(found.x)
