"""An open-access fishery in discrete time: profit buys effort, and scarcity raises the price."""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from fishcore.models.arrays import Array, Values
from fishcore.models.growth import Logistic

NO_CAP = np.inf


class Order(Enum):
    """Which effort takes the fish from the stock during a step."""

    EFFORT_FIRST = auto()
    """The new effort, although the yield that is sold comes from the old."""
    SIMULTANEOUS = auto()
    """The old effort, so the fish that are taken are the fish that are sold."""


@dataclass(frozen=True)
class State:
    """The fishery after a step, with that step's catch and profit. A run has time as axis 0."""

    stock: Values
    effort: Values
    price: Values
    catch: Values = 0.0
    profit: Values = 0.0


@dataclass(frozen=True)
class OpenAccess:
    """The map of stock N, effort E and price P, none of which may fall below zero.

    With the yield Y = min(E v N, cap),

        N′ = N + g(N) − Y,    E′ = E + a (P Y − c E),    P′ = P + s (M − Y).

    So effort is paid for even when the cap leaves it idle. If the fleet `stops_at_cap` instead,
    effort is never more than the cap needs.
    """

    growth: Logistic
    catchability: Values
    reinvestment: Values
    cost: Values
    sensitivity: Values = 0.0
    market: Values = 0.0
    cap: Values = NO_CAP
    order: Order = Order.EFFORT_FIRST
    stops_at_cap: bool = False

    def with_growth_rate(self, rate: Values) -> "OpenAccess":
        return replace(self, growth=replace(self.growth, rate=rate))

    def catch(self, stock: Values, effort: Values) -> Values:
        catch = effort * self.catchability * stock
        return catch if self.cap is NO_CAP else np.minimum(catch, self.cap)

    def working(self, stock: Values, effort: Values) -> Values:
        """The part of `effort` that is paid for."""
        if not self.stops_at_cap:
            return effort
        return np.minimum(effort, self.cap / np.maximum(self.catchability * stock, 1e-100))

    def step(self, state: State) -> State:
        sold, paid = self.catch(state.stock, state.effort), self.working(state.stock, state.effort)
        profit = state.price * sold - self.cost * paid
        effort = paid + self.reinvestment * profit
        taken = self.catch(state.stock, effort) if self.order is Order.EFFORT_FIRST else sold
        stock = np.maximum(state.stock + (self.growth(state.stock) - taken), 0.0)
        price = np.maximum(state.price + self.sensitivity * (self.market - sold), 0.0)
        return State(stock, self.working(stock, np.maximum(effort, 0.0)), price, sold, profit)

    def run(self, start: State, steps: int, rise: float = 0.0) -> State:
        """The states at steps 0 to `steps`. The growth rate gains `rise` after each step."""
        model, states = self, [start]
        for _ in range(steps):
            states.append(model.step(states[-1]))
            if rise:
                model = model.with_growth_rate(model.growth.rate + rise)
        shape = np.broadcast(*vars(states[-1]).values()).shape
        stock, effort, price, catch, profit = np.empty((5, steps + 1, *shape))
        for t, state in enumerate(states):
            stock[t], effort[t], price[t], catch[t], profit[t] = vars(state).values()
        return State(stock, effort, price, catch, profit)


@dataclass(frozen=True)
class ScaledMap:
    """`OpenAccess` at a constant price and with no cap, reduced to its three free numbers.

    In the depletion x = N/K and the share caught f = v E, with f* the old f or the new by `order`,

        f′ = f (retention + gain x),    x′ = x (1 + r − r x − f*),

    where retention = 1 − a c and gain = a P v K.
    """

    rate: Values
    retention: Values
    gain: Values
    order: Order

    def advance(self, orbit: Array, steps: int) -> None:
        """Step `orbit` in place. Its rows are x, f, and a small displacement (dx, df) of them.

        This is the inner loop of a regime map, so it makes no new arrays as it goes. Where x or f
        has been stopped at zero, the displacement is for the caller to discard.
        """
        x, f, dx, df = orbit
        fleet_factor, coupling, stock_factor, spare, zero = np.zeros((5, len(x)))
        renewal = 1 + self.rate

        def weigh_profit() -> None:
            np.add(np.multiply(self.gain, x, out=spare), self.retention, out=fleet_factor)
            np.multiply(np.multiply(self.gain, f, out=spare), dx, out=coupling)

        def move_fleet() -> None:
            np.multiply(df, fleet_factor, out=df)
            np.add(df, coupling, out=df)
            np.multiply(f, fleet_factor, out=f)

        def move_stock() -> None:
            crowding = np.multiply(self.rate, x, out=spare)
            np.subtract(renewal, crowding, out=stock_factor)
            np.subtract(stock_factor, f, out=stock_factor)
            np.multiply(dx, np.subtract(stock_factor, crowding, out=spare), out=dx)
            np.subtract(dx, np.multiply(x, df, out=spare), out=dx)
            np.multiply(x, stock_factor, out=x)

        moves = [weigh_profit, move_fleet, move_stock]
        if not np.any(self.gain) and np.all(self.retention == 1):  # The effort is fixed.
            moves = [move_stock]
        elif self.order is Order.SIMULTANEOUS:
            moves = [weigh_profit, move_stock, move_fleet]
        for _ in range(steps):
            for move in moves:
                move()
            np.maximum(x, zero, out=x)
            np.maximum(f, zero, out=f)
