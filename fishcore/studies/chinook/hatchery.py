"""The source's open question: a hatchery adds s fish a year, so dy/dt = g(y) − E y + s."""

from dataclasses import dataclass

from fishcore.dynamics.equilibria import destination, folds
from fishcore.models.arrays import Values
from fishcore.studies.chinook.model import Stock


@dataclass(frozen=True)
class Hatchery:
    """A stock that is given a constant `supply` of fish a year, which then live as wild ones."""

    stock: Stock
    supply: float

    def holding_effort(self, fish: Values) -> Values:
        """The effort at which each stock is an equilibrium."""
        return (self.stock.law(fish) + self.supply) / fish

    @property
    def rescuing_supply(self) -> float:
        """The supply above which the unfished stock has no threshold.

        That is the fastest natural decline. The two turning points of g add up to 2 (K + T) / 3.
        """
        trough = 4 * self.stock.fold_stock / 3 - self.stock.msy_stock
        return -float(self.stock.law(trough))

    @property
    def msy(self) -> float:
        """The largest sustainable yield, g + s, which is still taken from the same stock."""
        return self.stock.msy + self.supply

    @property
    def msy_effort(self) -> float:
        return self.msy / self.stock.msy_stock

    @property
    def fold_effort(self) -> float | None:
        """The effort above which the stock collapses; None if it only ever thins smoothly."""
        turns = folds(self.holding_effort, self.stock.law.carrying_capacity)
        return turns[-1].lever if turns else None

    @property
    def collapsed_stock(self) -> float:
        """The stock that the supply alone keeps up, just beyond that effort."""
        effort, start = 1.001 * (self.fold_effort or self.msy_effort), self.stock.msy_stock
        return destination(lambda y: self.stock.law(y) + self.supply - effort * y, start, start)

    @property
    def dependent_supply(self) -> float:
        """The supply above which the best effort would wipe the stock out without the hatchery."""
        return self.stock.fold_effort * self.stock.msy_stock - self.stock.msy

    @property
    def stock_after_closing(self) -> float:
        """Where the stock settles if the hatchery closes, and the best effort is not cut."""
        return self.stock.destination(self.stock.msy_stock, self.msy_effort)
