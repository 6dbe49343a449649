"""Fixed-step solvers for dy/dt = f(y, t), vectorised over starting stocks and parameters."""

from collections.abc import Callable

import numpy as np

from fishcore.models.arrays import Array, Values

Rate = Callable[[Values, Values], Values]
"""dy/dt as a function of stock and time, such as a `Fishery`."""

Scheme = Callable[[Rate, Values, float, float], Values]


def euler(rate: Rate, stock: Values, time: float, step: float) -> Values:
    """One step of Euler's method, of order 1."""
    return stock + step * rate(stock, time)


def runge_kutta(rate: Rate, stock: Values, time: float, step: float) -> Values:
    """One step of the classical Runge–Kutta method, of order 4."""
    k1 = rate(stock, time)
    k2 = rate(stock + step / 2 * k1, time + step / 2)
    k3 = rate(stock + step / 2 * k2, time + step / 2)
    k4 = rate(stock + step * k3, time + step)
    return stock + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)


def time_grid(duration: float, step: float, start: float = 0.0) -> Array:
    """Evenly spaced times over `duration`, as near `step` apart as fits."""
    return np.linspace(start, start + duration, max(1, round(duration / step)) + 1)


def march(rate: Rate, start: Values, times: Array, scheme: Scheme = runge_kutta) -> Array:
    """The stock at each of `times`, one step apart, with time along the first axis.

    A stock that reaches zero stays there.
    """
    shape = np.broadcast_shapes(np.shape(start), np.shape(rate(start, times[0])))
    stocks = np.empty((len(times), *shape))
    stocks[0] = start
    for i, (time, step) in enumerate(zip(times.tolist(), np.diff(times).tolist(), strict=False)):
        stock = stocks[i]
        stocks[i + 1] = np.maximum(scheme(rate, stock, time, step), 0.0) * (stock > 0)
    return stocks
