"""A 200 x 200 regime map of 1,000 steps, against a scalar Python loop doing the same work."""

import math
import time
import tracemalloc

import numpy as np

from benchmarks.report import row
from fishcore.dynamics.regimes import BLOCK, NEGLIGIBLE, long_run
from fishcore.models.bioeconomic import OpenAccess, State
from fishcore.models.growth import Logistic

SIDE, STEPS, SAMPLE, REPEATS = 200, 1000, 400, 3
RATES = np.linspace(0.05, 3.5, SIDE)
REINVESTMENTS = np.linspace(0.01, 0.5, SIDE)
MODEL = OpenAccess(Logistic(RATES, 100.0), 0.1, REINVESTMENTS[:, None], cost=4.0)
START = State(stock=50.0, effort=0.2, price=1.0)


def scalar_exponent(rate: float, reinvestment: float) -> float:
    """One cell on plain floats: the same reduced map and rescaling, all inlined."""
    renewal, retention = 1 + rate, 1 - reinvestment * MODEL.cost
    gain = reinvestment * START.price * MODEL.catchability * MODEL.growth.carrying_capacity
    x, f = START.stock / MODEL.growth.carrying_capacity, MODEL.catchability * START.effort
    dx, df, stretch, blocks = 1.0, 0.0, 0.0, STEPS // BLOCK
    for block in range(blocks):
        for _ in range(BLOCK):
            fleet_factor = gain * x + retention
            df = gain * f * dx + fleet_factor * df
            f = fleet_factor * f
            crowding = rate * x
            factor = renewal - crowding - f
            dx = (factor - crowding) * dx - x * df
            x *= factor
            if x < 0.0:
                x = 0.0
            if f < 0.0:
                f = 0.0
        if x <= NEGLIGIBLE:
            x = 0.0
        if f <= NEGLIGIBLE:
            f = df = 0.0
        dx += 1e-200
        length = abs(dx) + abs(df)
        dx, df = dx / length, df / length
        if block >= blocks // 2:
            stretch += math.log(length)
    return stretch / (STEPS / 2) if x > 0 else math.nan


def fastest(work):
    """The least CPU time of a few runs of `work`, and its result."""
    times = []
    for _ in range(REPEATS):
        began = time.process_time()
        result = work()
        times.append(time.process_time() - began)
    return min(times), result


def main() -> None:
    seconds, found = fastest(lambda: long_run(MODEL, START, STEPS))
    down, across = np.random.default_rng(0).integers(SIDE, size=(2, SAMPLE))
    cells = list(zip(RATES[across].tolist(), REINVESTMENTS[down].tolist(), strict=True))
    scalar_seconds, exponents = fastest(lambda: [scalar_exponent(*cell) for cell in cells])
    np.testing.assert_allclose(found.exponent[down, across], exponents, atol=1e-9)

    tracemalloc.start()
    long_run(MODEL, START, STEPS)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()

    gain = (scalar_seconds / SAMPLE) / (seconds / SIDE**2)
    row(f"Regime map, {SIDE} x {SIDE} cells of {STEPS:,} steps", f"{seconds:.2f} s")
    row(f"  scalar loop, from {SAMPLE} cells", f"{scalar_seconds / SAMPLE * SIDE**2:.1f} s")
    row("  speed per cell against the scalar loop", f"{gain:.0f}x", "50x or more", gain >= 50)
    row("  peak memory allocated", f"{megabytes:.0f} MB", "under 500 MB", megabytes < 500)


if __name__ == "__main__":
    main()
