"""Priors as densities of v = ln x, which is the scale on which the fits work."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fishcore.inputs.priors import Prior
from fishcore.models.arrays import Array, Values
from fishcore.wording import number

_GRID_POINTS = 4001


@dataclass(frozen=True)
class Distribution:
    """A log density, up to a constant, between limits on v that may be infinite.

    `span` is a finite stretch of v that holds all the mass that matters, for tabulating.
    """

    form: str
    log_density: Callable[[Values], Values]
    span: tuple[float, float]
    limits: tuple[float, float] = (-np.inf, np.inf)

    @classmethod
    def of(cls, prior: Prior, *, share: bool = False) -> Self:
        """A bare range is uniform in x for a `share`, and otherwise in ln x."""
        limits = (
            np.log(prior.lower) if prior.lower else -np.inf,
            np.log(prior.upper) if prior.upper else np.inf,
        )
        if prior.median and prior.log_sd:
            mean, sd = np.log(prior.median), prior.log_sd
            span = (mean - 6 * sd, mean + 6 * sd)
            return cls("lognormal", lambda v: -0.5 * ((v - mean) / sd) ** 2, span, limits)
        if prior.shape and prior.scale:
            shape, mode = prior.shape, np.log(prior.scale / prior.shape)
            reach = min(30.0, 6 / np.sqrt(shape) + 12 / shape)
            centre = np.clip(mode, *limits)
            span = (centre - reach, centre + reach)
            return cls(
                "inverse gamma",
                lambda v: -shape * (v + np.exp(np.minimum(mode - v, 300))),
                span,
                limits,
            )
        if share:
            return cls("uniform", lambda v: v, limits, limits)
        return cls("log-uniform", np.zeros_like, limits, limits)

    def log_density_within_limits(self, v: Array) -> Values:
        lower, upper = self.limits
        if lower == -np.inf and upper == np.inf:
            return self.log_density(v)
        return np.where((v >= lower) & (v <= upper), self.log_density(v), -np.inf)

    def quantile(self, probability: Values) -> Values:
        """In v. Uniform random numbers give draws."""
        grid, cumulative = self._table
        return np.interp(probability, cumulative, grid)

    def centre_and_spread(self) -> tuple[float, float]:
        """The mean and standard deviation of a normal distribution of v that is much like this."""
        low, high = self.quantile([0.16, 0.84])
        return (low + high) / 2, (high - low) / 2

    @property
    def highest_log_density(self) -> float:
        return float(self.log_density(self._table[0]).max())

    def __str__(self) -> str:
        lower, median, upper = (number(x) for x in np.exp(self.quantile([0.025, 0.5, 0.975])))
        text = f"{self.form}, median {median}, 95% from {lower} to {upper}"
        for word, limit in zip(("at least", "at most"), self.limits, strict=True):
            text += f", {word} {number(np.exp(limit))}" if np.isfinite(limit) else ""
        return text

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        first, last = np.clip(self.span, *self.limits)
        grid = np.linspace(first, last, _GRID_POINTS)
        log_density = self.log_density(grid)
        density = np.exp(log_density - log_density.max())
        cumulative = np.concatenate([[0.0], np.cumsum(density[1:] + density[:-1])])
        return grid, cumulative / cumulative[-1]


def logit_normal(median: float, sd: float) -> Distribution:
    """A share x whose log-odds, ln(x/(1 − x)), are normal."""
    mean = np.log(median / (1 - median))

    def log_density(v: Values) -> Values:
        log_rest = np.log(-np.expm1(v))
        return -0.5 * ((v - log_rest - mean) / sd) ** 2 - log_rest

    lower, upper = -np.log1p(np.exp(-mean + np.array([6, -6]) * sd))
    return Distribution("logit-normal", log_density, (lower, upper))
