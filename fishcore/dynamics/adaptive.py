"""An adaptive solver for dy/dt = f(y, t): the reference that fixed steps are measured against."""

from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from fishcore.dynamics.stepping import Rate
from fishcore.errors import FishcoreError
from fishcore.models.arrays import Array

TOLERANCE = 1e-10


def solve(rate: Rate, start: float, times: Array) -> Array:
    """The stock at each of `times`, from `start` at the first. A stock at zero stays there."""
    stocks = np.zeros(len(times))
    if start > 0:
        reached = np.ravel(_run_until(rate, start, 0.0, (times[0], times[-1]), times).y)
        stocks[: len(reached)] = np.maximum(reached, 0.0)
    return stocks


def time_to_reach(
    rate: Rate, start: float, level: float, horizon: float, start_time: float = 0.0
) -> float | None:
    """The time at which the stock first crosses `level`, or None if not by time `horizon`."""
    if start == level:
        return start_time
    (crossings,) = _run_until(rate, start, level, (start_time, horizon), None).t_events
    return float(crossings[0]) if len(crossings) else None


def _run_until(
    rate: Rate, start: float, level: float, span: tuple[float, float], times: Array | None
) -> Any:
    def crossing(_time: float, state: Array) -> float:
        return float(state[0] - level)

    crossing.terminal = True  # type: ignore[attr-defined]
    run = solve_ivp(
        lambda time, state: np.array([rate(state[0], time)]),
        span,
        [start],
        method="LSODA",  # It turns implicit by itself when a user's rates make the problem stiff.
        t_eval=times,
        events=crossing,
        rtol=TOLERANCE,
        atol=1e-3 * TOLERANCE * max(start, level),
    )
    if not run.success:
        raise FishcoreError(f"the adaptive solver stopped: {run.message}")
    return run
