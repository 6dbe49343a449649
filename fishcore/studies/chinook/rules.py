"""The source's management rules, as a function from a census to advice."""

import math
from dataclasses import dataclass
from enum import StrEnum
from numbers import Real

import numpy as np

from fishcore.errors import InputError
from fishcore.models.arrays import Values
from fishcore.models.growth import Threshold
from fishcore.studies.chinook.stock import Stock
from fishcore.wording import number

_YEARLY, _MONTHLY = 12, 1


class Action(StrEnum):
    CLOSE = "close"
    FISH = "fish"
    BOOST = "boost"


@dataclass(frozen=True, kw_only=True)
class Advice:
    """What to do until the next census."""

    action: Action
    effort: float
    """The most effort to allow, per year. The catch per year is this times the stock."""
    months_to_census: int
    """The longest wait before the stock is counted again."""
    reason: str
    """The advice and its grounds, for people to read. Its wording may change."""


def advise(
    census: float,
    *,
    growth_rate: float,
    carrying_capacity: float,
    threshold: float,
    boost: bool = False,
) -> Advice:
    """What Steinworth, Wang and Zhang (2010) advise for a stock counted at `census`.

    The stock follows dy/dt = −r y (1 − y/T)(1 − y/K) − E y, with r per year, and with the census,
    K and T in any one unit. The fishery closes at or below y_T, the threshold of a stock fished at
    E_m, the effort of the largest sustainable yield. Above y_T it may fish at E_m.

    `boost` asks for a short spell of more effort. It is granted, halfway from E_m to the effort
    that collapses the stock, only while the census is above the level at which E_m holds it.

    These rules take the parameters as exact, and leave no margin for error or for bad years.
    Raises ValueError unless all numbers are finite, census ≥ 0, r > 0 and 0 < T < K.

    >>> advice = advise(2833, growth_rate=1.05, carrying_capacity=4866, threshold=1043)
    >>> str(advice.action), round(advice.effort, 3), advice.months_to_census
    ('fish', 0.705, 12)
    """
    law = Threshold(
        _amount("growth_rate", growth_rate),
        _amount("carrying_capacity", carrying_capacity),
        _amount("threshold", threshold),
    )
    if law.threshold >= law.carrying_capacity:
        raise InputError(f"threshold must be below carrying_capacity (found {threshold})")
    return Rules(Stock(law)).advise(_amount("census", census, zero_allowed=True), boost=boost)


@dataclass(frozen=True)
class Rules:
    """The rules for one stock."""

    stock: Stock

    @property
    def boost_effort(self) -> float:
        return (self.stock.msy_effort + self.stock.fold_effort) / 2

    def effort(self, census: Values) -> Values:
        """The effort allowed without a boost, for a census or an array of them."""
        return np.where(census > self.stock.msy_threshold, self.stock.msy_effort, 0.0)

    def advise(self, census: float, *, boost: bool = False) -> Advice:
        effort, stock = float(self.effort(census)), self.stock
        if effort == 0:
            reason = f"Close the fishery until the stock is above {number(stock.msy_threshold)}."
            if census <= stock.law.threshold:
                reason = (
                    "Close the fishery. The stock is not above its natural threshold of "
                    f"{number(stock.law.threshold)}, so in the model it cannot recover unaided."
                )
            return Advice(action=Action.CLOSE, effort=0.0, months_to_census=_YEARLY, reason=reason)
        if boost and census > stock.msy_stock:
            effort = self.boost_effort
            reason = (
                f"Fish at up to {number(effort)} per year, count monthly, and return to "
                f"{number(stock.msy_effort)} once the stock is down to {number(stock.msy_stock)}."
            )
            return Advice(
                action=Action.BOOST, effort=effort, months_to_census=_MONTHLY, reason=reason
            )
        reason = (
            f"Fish at up to {number(effort)} per year, count yearly, and close if the stock "
            f"falls to {number(stock.msy_threshold)}."
        )
        if boost:
            reason += f" A boost needs a stock above {number(stock.msy_stock)}."
        return Advice(action=Action.FISH, effort=effort, months_to_census=_YEARLY, reason=reason)


def _amount(name: str, value: object, *, zero_allowed: bool = False) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number (found {value!r})")
    if value < 0 or (value == 0 and not zero_allowed):
        least = "zero or more" if zero_allowed else "above zero"
        raise InputError(f"{name} must be {least} (found {value})")
    return float(value)
