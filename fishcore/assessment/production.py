"""The yearly surplus-production model, B[t+1] = (B[t] + g(B[t]) − C[t]) exp(ε[t])."""

from collections.abc import Callable

import numpy as np

from fishcore.assessment.options import Model
from fishcore.models.arrays import Array, Values
from fishcore.models.growth import BoundedGrowth, Fox, Logistic, PellaTomlinson

EXPONENTS: dict[Model, float] = {"schaefer": 2.0, "fox": 1.0, "pella-tomlinson": 1.5}
"""n = 1 + p, so that Fmsy = r/n. Pella–Tomlinson estimates it, and this is only its first guess."""

FASTEST_RATE = 2.0
"""Above this r the yearly model oscillates about K even when it is not fished."""


def growth_law(model: Model, rate: Values, capacity: Values, exponent: Values) -> BoundedGrowth:
    """The law that `model` names. Only Pella–Tomlinson reads `exponent`."""
    if model == "schaefer":
        return Logistic(rate, capacity)
    if model == "fox":
        return Fox(rate, capacity)
    return PellaTomlinson(rate, capacity, np.where(exponent == 1, 1e-12, exponent - 1))


def marginal_surplus(surplus: Array, stock: Array, rate: Values, exponent: Values) -> Array:
    """B g′(B), from g(B). For all three laws it is n g(B) − r B."""
    return np.asarray(exponent * surplus - rate * stock)


def step(growth: BoundedGrowth, stock: Values, catch: Values) -> Values:
    """Next year's stock before any shock; zero if this year's cannot supply `catch`."""
    return np.maximum(stock + growth(stock) - catch, 0.0)


def trajectory(
    growth: BoundedGrowth, first: Array, catch: Array, shocks: Array | None = None
) -> Array:
    """The stock at the start of each catch year and of the year after, with time first.

    `shocks` holds the factors exp(ε), a row for each catch.
    """
    stocks = np.empty((len(catch) + 1, *first.shape))
    stocks[0] = first
    for year, taken in enumerate(catch.tolist()):
        stocks[year + 1] = step(growth, stocks[year], taken)
        if shocks is not None:
            stocks[year + 1] *= shocks[year]
    return stocks


def least_capacity(
    is_enough: Callable[[Array], Values], lower: Array, upper: Array, halvings: int
) -> Array:
    """For many stocks at once, the K between two limits at which `is_enough` turns true."""
    for _ in range(halvings):
        middle = np.sqrt(lower * upper)
        enough = is_enough(middle)
        lower, upper = np.where(enough, lower, middle), np.where(enough, middle, upper)
    return upper
