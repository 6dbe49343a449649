"""A fixed-step scheme for `march` that is stable however fast the stock responds."""

import numpy as np

from fishcore.dynamics.stepping import Rate
from fishcore.models.arrays import Values


def exponential_midpoint(rate: Rate, stock: Values, time: float, step: float) -> Values:
    """One step y + f (exp(h f′) − 1)/f′, with f and its slope f′ taken at the middle time.

    It is of order 2, and exact where f is linear in the stock and steady in time.
    """
    middle = time + step / 2
    change = rate(stock, middle)
    nudge = 1e-7 * stock + 1e-100
    slope = (rate(stock + nudge, middle) - change) / nudge + 1e-100  # Never exactly zero.
    return stock + change / slope * np.expm1(np.minimum(step * slope, 30.0))
