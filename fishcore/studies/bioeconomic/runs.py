"""What can be read off one run of the map."""

from typing import Any

import numpy as np

from fishcore.models.arrays import Array
from fishcore.models.bioeconomic import State
from fishcore.wording import number

STEPS = 100
"""The length of a run on the page. The source's program never goes beyond the step after it."""


def picked(run: State, index: Any) -> State:
    """Part of a run: one step, some steps, or one cell of many."""
    return State(*(path[index] for path in vars(run).values()))


def zero_from(path: Array) -> int | None:
    """The first step at which a stock or an effort is zero, which it can never leave."""
    return int(np.argmax(path == 0)) if path[-1] == 0 else None


def freezing_step(run: State, limit: float) -> int | None:
    """The first step whose profit is above `limit`, if there is one."""
    above = run.profit > limit
    return int(above.argmax()) if above.any() else None


def frozen(run: State, limit: float) -> State:
    """`run` under the source's program for a limit on yield.

    The program compares the last profit with the limit, and once that is above it skips every
    update, the profit's included. So it repeats one state for ever.
    """
    step = freezing_step(run, limit)
    return run if step is None else picked(run, np.minimum(np.arange(len(run.stock)), step))


def money(amount: float, scale: float) -> str:
    """An amount of money, as 0 where it is only rounding error beside `scale`."""
    return number(amount if abs(amount) > 1e-9 * scale else 0.0)


def outcome(run: State) -> str:
    """How a run ends, as a clause."""
    extinct, fleet_gone = zero_from(run.stock), zero_from(run.effort)
    end, steps = picked(run, -1), len(run.stock) - 1
    if extinct is not None:
        return f"the stock dies at step {extinct}"
    if fleet_gone is not None:
        fleet = f"the fleet is gone from step {fleet_gone}" if fleet_gone else "nobody fishes"
        return f"{fleet}, and the stock is {number(end.stock)} fish at step {steps}"
    return (
        f"the stock is {number(end.stock)} fish at step {steps}, with a yield of "
        f"{number(end.catch)} and a profit of {money(end.profit, end.price * end.catch)}"
    )
