"""The names that the Chinook ledger computes with."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import sympy

from fishcore.audit.formulas import Form, symbol
from fishcore.dynamics.equilibria import destination, equilibria
from fishcore.dynamics.solvers import solve
from fishcore.inputs import toml
from fishcore.models.fishery import Fishery
from fishcore.models.growth import Threshold
from fishcore.models.harvest import ConstantEffort
from fishcore.studies.chinook import Study, robustness
from fishcore.studies.chinook.model import Stock
from fishcore.studies.chinook.parameters import Parameters

_r, _K, _T, _E, _y = map(symbol, "rKTEy")
_GROWTH = Threshold(_r, _K, _T)


@dataclass(frozen=True)
class Claims:
    root: Path

    @cached_property
    def published(self) -> Parameters:
        return toml.load(self.root / "data/published/chinook.toml", Parameters)

    @cached_property
    def study(self) -> Study:
        return Study(self.published)

    @property
    def salmon(self) -> Stock:
        return self.study.salmon

    @property
    def example(self) -> Stock:
        return self.study.example

    @property
    def recorded(self) -> tuple[robustness.Count, robustness.Count]:
        """The lowest and the highest count in NOAA's series."""
        return robustness.LOWEST, robustness.HIGHEST

    @property
    def counts_used(self) -> tuple[robustness.Count, robustness.Count]:
        """The counts in that series that the source's T and K are equal to."""
        return robustness.TAKEN_AS_THRESHOLD, robustness.TAKEN_AS_CAPACITY

    def roots(self, stock: Stock, effort: float) -> list[float]:
        """The positive equilibria, found numerically and not from the study's closed form."""
        found = equilibria(stock.fished(effort), 2 * stock.law.carrying_capacity)
        return [point.stock for point in found if point.stock > 0]

    def fate(self, stock: Stock, effort: float, start: float) -> float:
        """Where a start leads, from the sign of the equation."""
        return destination(stock.fished(effort), start, stock.law.carrying_capacity)

    def after(self, stock: Stock, effort: float, start: float, years: float) -> float:
        return float(solve(stock.fished(effort), start, np.array([0.0, years]))[-1])

    @cached_property
    def equation(self) -> Form:
        """The right-hand side of the fished model, from the laws that the study runs."""
        return Fishery(_GROWTH, ConstantEffort(_E))(_y)

    @cached_property
    def quadratic(self) -> Form:
        """The equation without its root at zero."""
        return sympy.cancel(self.equation / _y)

    @cached_property
    def y_T(self) -> Form:
        return self._by_size(sympy.solve(self.quadratic, _y, check=False))[0]

    @cached_property
    def y_K(self) -> Form:
        return self._by_size(sympy.solve(self.quadratic, _y, check=False))[-1]

    @cached_property
    def best_stock(self) -> Form:
        """The stock with the largest surplus: a route to E_m that the source does not take."""
        return self._by_size(sympy.solve(sympy.diff(_GROWTH(_y), _y), _y, check=False))[-1]

    @cached_property
    def discriminant(self) -> Form:
        return sympy.discriminant(self.quadratic, _y)

    @cached_property
    def gap_factor(self) -> Form:
        """(y_K − y_T) over the root of the discriminant, simplified for the audit page."""
        return sympy.sqrt(sympy.factor((self.y_K - self.y_T) ** 2 / self.discriminant))

    def _by_size(self, forms: list[Form]) -> list[Form]:
        law = self.salmon.law
        point = {_r: law.rate, _K: law.carrying_capacity, _T: law.threshold, _E: 0}
        return sorted(forms, key=lambda form: float(form.subs(point)))
