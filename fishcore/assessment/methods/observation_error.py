"""The observation-error method: maximum likelihood, with a parametric bootstrap.

ln I[t] ~ Normal(ln(q B[t]), se[t]² + τ²), with B exact, and a q and a τ for each index, which are
profiled out (Polacheck, Hilborn and Punt, 1993).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from fishcore.assessment.fit_warnings import SUBJECTS, too_wide, unidentified
from fishcore.assessment.numerics.marquardt import Minima, minimise
from fishcore.assessment.options import Options
from fishcore.assessment.production import (
    EXPONENTS,
    FASTEST_RATE,
    POOLED,
    Ensemble,
    growth_law,
    least_capacity,
    marginal_surplus,
    trajectory,
)
from fishcore.assessment.results import Fit, FitError, Method
from fishcore.assessment.scaled_data import ScaledData
from fishcore.errors import InputError
from fishcore.formatting import listed, percent
from fishcore.inputs.series import Series
from fishcore.models.arrays import Array
from fishcore.models.growth import PellaTomlinson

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

_GRID: dict[str, list[float]] = {
    "r": np.geomspace(0.002, 1.9, 20).tolist(),
    "K": [1.0],
    "B1_over_K": [0.1, 0.25, 0.5, 1.0, 2.0],
    "shape": [0.4, 1.2, 2.0, 4.0],
}
_MARGINS = np.log1p(np.geomspace(1e-6, 100, 30))
_ROUNDS = ((24, 1e-4, 20), (4, 1e-4, 100), (1, 1e-9, 1000))
"""Rounds of the search: how many of the best points go on, to what tolerance, for how long."""

_FLAT_LOG_ERROR = 2.0
_MOST_UNFINISHED = 0.05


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

    data: ScaledData
    options: Options

    @cached_property
    def names(self) -> list[str]:
        free_start = self.options.start == "free"
        free_shape = self.options.model == PellaTomlinson.key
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
        gaps = log_values - np.log(np.maximum(data.when_seen(biomass), 1e-100))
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
        slopes = self._slopes(points, biomass).swapaxes(0, 1)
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
        """∂ ln B at each index value, shaped (value, coordinate, point); zero if the stock died.

        A depleted stock's path is too sensitive for finite differences, so the derivatives are
        carried forward year by year. Every law is proportional to r, and scales with B and K.
        """
        rate, capacity, _, exponent = self._parameters(points)
        growth, alive = growth_law(self.options.model, rate, capacity, exponent), biomass[-1] > 0
        stock = np.where(alive, biomass, capacity)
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
        slopes, stock = self.data.when_seen(slopes), self.data.when_seen(stock)
        return np.asarray(np.clip(slopes * (alive / stock)[:, None], -1e50, 1e50))

    def _parameters(self, points: Array) -> tuple[Array, Array, Array, Array]:
        named = {name: np.exp(points[..., i]) for i, name in enumerate(self.names)}
        ones = np.ones_like(named["r"])
        exponent = named.get("shape", EXPONENTS[self.options.model] * ones)
        return named["r"], named["K"], named.get("B1_over_K", ones), exponent


def fit_observation(series: Series, options: Options) -> Fit:
    if options.model == POOLED:
        raise InputError(
            "the observation method has no priors to pool over, so name one model: "
            + listed(EXPONENTS, "or")
        )
    likelihood = Likelihood(ScaledData.of(series), options)
    observed = likelihood.data.log_value[:, None]
    best = _optimum(likelihood, observed)
    replicas = _replicas(likelihood, best.points, np.random.default_rng(options.seed))
    refits = _refit(likelihood, best.points, replicas)
    ensemble = likelihood.ensemble(refits.points, replicas)
    faults = tuple(optimum_faults(likelihood, best))
    return Fit(
        ensemble,
        faults,
        warnings=() if faults else tuple(interval_warnings(likelihood, best, refits, ensemble)),
        best=likelihood.ensemble(best.points, observed),
        nll=float(best.cost[0]),
    )


def _optimum(likelihood: Likelihood, observed: Array) -> Minima:
    """The best of the local optima below the most likely points of a grid."""
    points = _starts(likelihood, observed)
    if not len(points):
        raise FitError("No stock within the limits of r and K survives.", likelihood.options)
    for kept, tolerance, iterations in _ROUNDS:
        minima = minimise(
            lambda trial, _: likelihood.linearised(trial, observed),
            points[:kept],
            likelihood.bounds,
            tolerance,
            iterations,
        )
        points = minima.points[np.argsort(minima.cost, kind="stable")]
    return minima


def _starts(likelihood: Likelihood, observed: Array) -> Array:
    """The likely stocks lie in a thin valley, just above the least K that survives the catches.

    So for each cell of a grid over the other parameters, find that K, and scan upwards from it.
    The result is the best point of each cell, best first.
    """
    cells = np.log(list(product(*(_GRID[name] for name in likelihood.names))))

    def survives(capacity: Array) -> Array:
        cells[:, 1] = np.log(capacity)
        return np.asarray(likelihood.biomass(cells)[-1] > 0)

    lower, upper = (np.full(len(cells), limit) for limit in LIMITS["K"])
    least = np.log(least_capacity(survives, lower, upper, halvings=24))
    scan = np.repeat(cells[None], len(_MARGINS), axis=0)
    scan[..., 1] = np.minimum(least + _MARGINS[:, None], likelihood.bounds[1, 1])
    biomass = likelihood.biomass(scan.reshape(-1, cells.shape[1]))
    nll = likelihood.profile(biomass, observed).nll.reshape(scan.shape[:2])
    best, costs = scan[nll.argmin(axis=0), np.arange(len(cells))], nll.min(axis=0)
    order = np.argsort(costs, kind="stable")
    return np.asarray(best[order[np.isfinite(costs[order])]])


def _replicas(likelihood: Likelihood, best: Array, random: np.random.Generator) -> Array:
    """Indices simulated from the fit, a column for each bootstrap.

    The fitted variance is too small by the degrees of freedom that the fit used, and is itself
    uncertain. So each replica scales it by n/χ², as Student's t does for a mean.
    """
    data, draws = likelihood.data, likelihood.options.draws
    observed = data.log_value[:, None]
    profile = likelihood.profile(likelihood.biomass(best), observed)
    counts = data.membership.sum(axis=1, keepdims=True)
    freedom = np.maximum(counts - 1 - len(likelihood.names) * counts / counts.sum(), 1.0)
    inflation = counts / random.chisquare(freedom, (len(counts), draws))
    noise = random.standard_normal((len(observed), draws))
    noise *= np.sqrt(inflation[data.source] / profile.weights)
    return observed - profile.residuals + noise


def _refit(likelihood: Likelihood, best: Array, replicas: Array) -> Minima:
    return minimise(
        lambda trial, problems: likelihood.linearised(trial, replicas[:, problems]),
        np.repeat(best, replicas.shape[1], axis=0),
        likelihood.bounds,
        tolerance=1e-3,
        iterations=300,
    )


def optimum_faults(likelihood: Likelihood, best: Minima) -> Iterator[str]:
    """Reasons why the best point is not a proper optimum."""
    data, unfished = likelihood.data, likelihood.options.start == "unfished"
    remedy = f"Try {'a free start or ' * unfished}the state-space method."
    for name, side, _ in _on_bounds(likelihood, best.points, least_share=1.0):
        yield (
            f"{SUBJECTS[name]} ran to the {side} bound of the search, so the data do not "
            f"determine it under this model. {remedy}"
        )
    biomass = likelihood.biomass(best.points)
    if biomass[-1, 0] < 0.01 * biomass[-2, 0]:
        yield f"{SUBJECTS['K']} is at its lower bound, where the last catch takes the last fish."
    elif not best.converged[0]:
        yield f"The search for {_parameters(likelihood)} did not converge. {remedy}"
    profile = likelihood.profile(biomass, data.log_value[:, None])
    for index, variance in zip(data.indices, profile.variance[:, 0], strict=True):
        if variance <= LEAST_SD**2 and index.log_errors is None:
            yield (
                f"The error of {index.name} is at its lower bound: the model passes through every "
                "value, so the intervals are too narrow."
            )


def interval_warnings(
    likelihood: Likelihood, best: Minima, refits: Minima, ensemble: Ensemble
) -> Iterator[str]:
    """Reasons why the intervals about a proper optimum say little, or too much."""
    causes = dict.fromkeys(_flat(likelihood, best), "the fit hardly changes with it")
    for name, side, share in _on_bounds(likelihood, refits.points, least_share=0.025):
        causes[name] = (
            f"{percent(share)} of the bootstrap fits ran to its {side} bound, so the data set no "
            f"{side} end to its interval"
        )
    for name, cause in causes.items():
        yield unidentified(name, f": {cause}")
    yield from too_wide(ensemble, ["B_over_Bmsy"]) if causes else too_wide(ensemble)
    if (unfinished := 1 - refits.converged.mean()) > _MOST_UNFINISHED:
        yield (
            f"The search for {_parameters(likelihood)} did not converge in {percent(unfinished)} "
            "of the bootstrap fits, so the intervals may be too narrow."
        )


def _parameters(likelihood: Likelihood) -> str:
    return listed(name.replace("_over_", "/") for name in likelihood.names)


def _flat(likelihood: Likelihood, best: Minima) -> list[str]:
    """Where the likelihood is flat a refit has no reason to move, so the bootstrap cannot tell."""
    curvature = likelihood.linearised(best.points, likelihood.data.log_value[:, None])[2][0]
    strengths, directions = np.linalg.eigh(curvature)
    errors = np.sqrt(directions**2 @ (1 / np.maximum(strengths, 1e-6)))
    return [likelihood.names[i] for i in np.flatnonzero(errors > _FLAT_LOG_ERROR)]


def _on_bounds(
    likelihood: Likelihood, points: Array, least_share: float
) -> Iterator[tuple[str, str, float]]:
    """Each parameter and side with at least a given share of `points` within 1% of the bound."""
    for side, bounds in zip(("lower", "upper"), likelihood.bounds, strict=True):
        shares = np.mean(np.abs(points - bounds) < 0.01, axis=0)
        for name, share in zip(likelihood.names, shares, strict=True):
            if share >= least_share:
                yield name, side, share


METHOD = Method(
    key="observation",
    fit=fit_observation,
    description="The stock follows @eq-model exactly, and each index is $q B_t$ with a lognormal "
    "error [@polacheck1993]. The estimates are those of maximum likelihood, and the intervals "
    "come from refitting to {draws} bootstrap samples.",
)
