"""Folds: the settings of a lever at which two equilibria meet and vanish."""

from dataclasses import dataclass

from fishcore.dynamics.curves import Curve, turning_points
from fishcore.models.growth import Growth
from fishcore.models.harvest import Harvest


@dataclass(frozen=True)
class Fold:
    lever: float
    stock: float


def holding_intensity(growth: Growth, unit_harvest: Harvest) -> Curve:
    """The effort, quota or ceiling that holds each stock in equilibrium.

    Every harvest law is proportional to its first parameter, so with `unit_harvest` the law at
    intensity 1 this is g(y) / h(y). Drawn with its axes swapped, it is the bifurcation diagram.
    """
    return lambda stock: growth(stock) / unit_harvest(stock)


def folds(holding_lever: Curve, upper: float, lower: float = 0.0) -> tuple[Fold, ...]:
    """The folds at positive settings of a lever, in rising order of stock.

    `holding_lever` gives the setting that makes each stock an equilibrium. Where it turns back,
    two equilibria merge.
    """
    turns = turning_points(holding_lever, lower, upper)
    found = (Fold(float(holding_lever(stock)), stock) for stock in turns)
    return tuple(fold for fold in found if fold.lever > 0)
