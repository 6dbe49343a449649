"""Every equilibrium of dy/dt = f(y), with its stability, found without brackets."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from fishcore.dynamics.curves import Curve, stock_grid, turning_points

_TOUCHING = 1e-12
"""A turning point this near zero, relative to the rates around it, is a double root."""


class Stability(StrEnum):
    STABLE = "stable"
    UNSTABLE = "unstable"
    SEMI_STABLE = "semi-stable"


@dataclass(frozen=True)
class Equilibrium:
    stock: float
    stability: Stability


def equilibria(rate: Curve, upper: float) -> tuple[Equilibrium, ...]:
    """The roots of `rate` from 0 to `upper`, in rising order.

    Between two turning points a curve is monotonic, so it has a root there exactly when its
    sign changes. That finds roots however close they lie, and those that only touch zero.
    Zero is judged from above alone, and is left out where f(0) ≠ 0, as under a quota.
    """
    end = 1.01 * upper  # So that a root at `upper` itself, often the capacity, has two sides.
    start = float(stock_grid(0.0, end)[0])
    found = []
    if rate(0.0) == 0:
        found.append(Equilibrium(0.0, _approached(rate(start) < 0)))

    knots = [start]
    for stock in turning_points(rate, 0.0, end):
        if abs(rate(stock)) <= _TOUCHING * np.abs(rate(stock * np.array([0.5, 1.5]))).max():
            found.append(Equilibrium(stock, Stability.SEMI_STABLE))
        else:
            knots.append(stock)
    for left, right in pairwise([*knots, end]):
        if np.sign(rate(left)) * np.sign(rate(right)) < 0:
            root = float(brentq(rate, left, right, xtol=1e-15 * right))
            found.append(Equilibrium(root, _approached(rate(left) > 0)))
    return tuple(sorted(found, key=lambda point: point.stock))


def destination(rate: Curve, start: float, upper: float) -> float:
    """Where a stock settles from `start`: at the next equilibrium in its direction, or at zero."""
    stocks = [point.stock for point in equilibria(rate, max(upper, start))]
    if rate(start) == 0:
        return start
    if rate(start) > 0:
        return min((stock for stock in stocks if stock >= start * (1 - 1e-12)), default=np.inf)
    return max((stock for stock in stocks if stock <= start * (1 + 1e-12)), default=0.0)


def _approached(stable: bool) -> Stability:
    return Stability.STABLE if stable else Stability.UNSTABLE
