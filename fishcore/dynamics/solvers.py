"""Solvers for dy/dt = f(y, t): fixed steps for whole ensembles, and an adaptive reference."""

from bisect import bisect_right
from collections.abc import Callable, Iterator

import numpy as np
from scipy.integrate import LSODA
from scipy.optimize import brentq

from fishcore.errors import FishcoreError
from fishcore.models.arrays import Array, Values

Rate = Callable[[Values, Values], Values]
"""dy/dt as a function of stock and time, such as a `Fishery`."""

Scheme = Callable[[Rate, Values, float, float], Values]

TOLERANCE = 1e-10

_ROUNDING = 4 * float(np.finfo(float).eps)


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


def exponential_midpoint(rate: Rate, stock: Values, time: float, step: float) -> Values:
    """One step y + f (exp(h f′) − 1)/f′, with f and its slope f′ taken at the middle time.

    It is of order 2, and exact where f is linear in the stock and steady in time.
    """
    middle = time + step / 2
    change = rate(stock, middle)
    nudge = 1e-7 * stock + 1e-100
    slope = (rate(stock + nudge, middle) - change) / nudge + 1e-100  # Never exactly zero.
    return stock + change / slope * np.expm1(np.minimum(step * slope, 30.0))


def solve(rate: Rate, start: float, times: Array) -> Array:
    """The stock at each of `times`, from `start` at the first. A stock at zero stays there."""
    stocks = np.zeros(len(times))
    if not start > 0:
        return stocks
    times = np.asarray(times)
    direction = np.sign(times[-1] - times[0])
    if np.ptp(times) and np.any(direction * np.diff(times) <= 0):
        raise ValueError("the times must be in order, and all different")
    rising, done = (direction * times).tolist(), 0
    for solver, emptied in _steps(rate, start, 0.0, times[0], times[-1]):
        reached = bisect_right(rising, direction * (solver.t if emptied is None else emptied))
        if reached > done:
            stocks[done:reached] = solver.dense_output()(times[done:reached])
            done = reached
    return np.maximum(stocks, 0.0)


def time_to_reach(
    rate: Rate, start: float, level: float, horizon: float, start_time: float = 0.0
) -> float | None:
    """The time at which the stock first crosses `level`, or None if not by time `horizon`."""
    if start == level:
        return start_time
    *_, (_, crossing) = _steps(rate, start, level, start_time, horizon)
    return crossing


def _steps(
    rate: Rate, start: float, level: float, first: float, last: float
) -> Iterator[tuple[LSODA, float | None]]:
    """The solver after each step to the time `last`, and when that step crossed `level`, if it did.

    A crossing ends the run. This is `solve_ivp` with one terminal event, in half the time.
    """
    solver = LSODA(  # It turns implicit by itself when a user's rates make the problem stiff.
        lambda time, state: np.array([rate(state[0], time)]),
        float(first),
        np.array([start], dtype=float),
        float(last),
        rtol=TOLERANCE,
        atol=1e-3 * TOLERANCE * max(start, level),
    )

    def gap(time: float) -> float:
        return float(solver.dense_output()(time)[0] - level)

    while solver.status == "running":
        if failure := solver.step():
            raise FishcoreError(f"the adaptive solver stopped: {failure}")
        if (solver.y[0] <= level) if start > level else (solver.y[0] >= level):
            yield solver, brentq(gap, solver.t_old, solver.t, xtol=_ROUNDING, rtol=_ROUNDING)
            return
        yield solver, None
