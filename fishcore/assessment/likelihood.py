"""The likelihood of the observation-error model, with q and the errors profiled out.

ln I[t] ~ Normal(ln(q B[t]), se[t]² + τ²), with a q and a τ for each index and B exact.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishcore.assessment.ensemble import Ensemble
from fishcore.assessment.observations import Observations
from fishcore.assessment.options import Options
from fishcore.assessment.production import (
    EXPONENTS,
    FASTEST_RATE,
    growth_law,
    marginal_surplus,
    trajectory,
)
from fishcore.models.arrays import Array

LIMITS = {
    "r": (0.001, FASTEST_RATE),
    "K": (0.1, 10_000.0),
    "B1_over_K": (0.02, 5.0),
    "shape": (0.2, 8.0),
}
"""Where the search stops. K is in largest catches, and the shape's limits are on n = 1 + p."""

LEAST_SD = 0.001
"""Without a floor on τ, a path through every value of a short index would be infinitely likely."""

_NUDGE = 1e-5
_SCORING_STEPS = 12


@dataclass(frozen=True)
class Profile:
    """The best ln q and τ² for given paths, a row for each index, and what they leave."""

    log_scale: Array
    variance: Array
    residuals: Array
    weights: Array
    nll: Array


@dataclass(frozen=True)
class Likelihood:
    """A point is a row holding the logarithm of each of `names`."""

    data: Observations
    options: Options

    @cached_property
    def names(self) -> list[str]:
        free_start, free_shape = (
            self.options.start == "free",
            self.options.model == "pella-tomlinson",
        )
        return ["r", "K"] + ["B1_over_K"] * free_start + ["shape"] * free_shape

    @cached_property
    def bounds(self) -> Array:
        return np.log([LIMITS[name] for name in self.names]).T

    def biomass(self, points: Array) -> Array:
        """Each point's path, in largest catches, with time along the first axis."""
        rate, capacity, first, exponent = self._parameters(points)
        growth = growth_law(self.options.model, rate, capacity, exponent)
        return trajectory(growth, first * capacity, self.data.catch)

    def profile(self, biomass: Array, log_values: Array) -> Profile:
        """Alternates q, a weighted mean, with Fisher scoring for τ².

        One pass is exact when no errors are stated. The nll is infinite for a stock that died.
        """
        data, total = self.data, self.data.membership
        gaps = log_values - np.log(np.maximum(biomass[data.year], 1e-100))
        known = data.known_variance[:, None]
        weights = np.ones_like(known)
        for _ in range(_SCORING_STEPS if known.any() else 1):
            log_scale = total @ (weights * gaps) / (total @ weights)
            residuals = gaps - log_scale[data.source]
            excess = total @ (weights**2 * (residuals**2 - known)) / (total @ weights**2)
            variance = np.maximum(excess, LEAST_SD**2)
            weights = 1 / (known + variance[data.source])
        nll = 0.5 * np.sum(weights * residuals**2 - np.log(weights / (2 * np.pi)), axis=0)
        return Profile(log_scale, variance, residuals, weights, np.where(biomass[-1], nll, np.inf))

    def linearised(self, points: Array, log_values: Array) -> tuple[Array, Array, Array]:
        """The nll, its gradient and its Gauss–Newton curvature."""
        data, biomass = self.data, self.biomass(points)
        profile = self.profile(biomass, log_values)
        slopes = self._slopes(points, biomass)[data.year].swapaxes(0, 1)
        means = data.membership @ (profile.weights * slopes) / (data.membership @ profile.weights)
        slopes -= means[:, data.source]
        weighted = profile.weights * slopes
        gradient = -np.einsum("iop,op->pi", weighted, profile.residuals)
        return profile.nll, gradient, np.einsum("iop,jop->pij", weighted, slopes)

    def ensemble(self, points: Array, log_values: Array) -> Ensemble:
        """The stocks at `points`, in the user's units."""
        rate, capacity, _, exponent = self._parameters(points)
        biomass, unit = self.biomass(points), self.data.largest_catch
        profile = self.profile(biomass, log_values)
        return Ensemble(
            self.options.model,
            rate,
            capacity * unit,
            exponent,
            biomass * unit,
            self.data.catch * unit,
            catchability=self.data.catchability(profile.log_scale),
            index_sd=np.sqrt(profile.variance),
        )

    def _slopes(self, points: Array, biomass: Array) -> Array:
        """∂ ln B[t] by each coordinate, shaped (year, coordinate, point); zero if the stock died.

        A depleted stock's path is too sensitive for finite differences, so the derivatives are
        carried forward year by year. Every law is proportional to r, and scales with B and K.
        """
        rate, capacity, _, exponent = self._parameters(points)
        growth, alive = growth_law(self.options.model, rate, capacity, exponent), biomass[-1] > 0
        stock = np.where(alive, biomass[:-1], capacity)
        surplus = growth(stock)
        marginal = marginal_surplus(surplus, stock, rate, exponent)
        direct = {"r": surplus, "K": surplus - marginal, "B1_over_K": np.zeros_like(stock)}
        if "shape" in self.names:
            nudged = exponent * np.exp([_NUDGE, -_NUDGE])[:, None, None]
            above, below = growth_law(self.options.model, rate, capacity, nudged)(stock)
            direct["shape"] = (above - below) / (2 * _NUDGE)
        slopes = np.empty((len(stock), len(self.names), len(points)))
        for column, name in enumerate(self.names):
            slopes[0, column] = stock[0] * (name in ("K", "B1_over_K"))
            slopes[1:, column] = direct[name][:-1]
        carried = (1 + marginal / stock) * alive
        for year in range(1, len(stock)):
            slopes[year] += carried[year - 1] * slopes[year - 1]
        return np.asarray(np.clip(slopes * (alive / stock)[:, None], -1e50, 1e50))

    def _parameters(self, points: Array) -> tuple[Array, Array, Array, Array]:
        named = {name: np.exp(points[..., i]) for i, name in enumerate(self.names)}
        ones = np.ones_like(named["r"])
        exponent = named.get("shape", EXPONENTS[self.options.model] * ones)
        return named["r"], named["K"], named.get("B1_over_K", ones), exponent
