"""The observation-error method: maximum likelihood, with a parametric bootstrap."""

from itertools import product

import numpy as np

from fishcore.assessment.fit import Fit, FitError
from fishcore.assessment.likelihood import LIMITS, Likelihood
from fishcore.assessment.marquardt import Minima, minimise
from fishcore.assessment.observation_checks import interval_doubts, optimum_faults
from fishcore.assessment.observations import Observations
from fishcore.assessment.options import Options
from fishcore.assessment.production import least_capacity
from fishcore.inputs.series import Series
from fishcore.models.arrays import Array

_GRID: dict[str, list[float]] = {
    "r": np.geomspace(0.002, 1.9, 20).tolist(),
    "K": [1.0],
    "B1_over_K": [0.1, 0.25, 0.5, 1.0, 2.0],
    "shape": [0.4, 1.2, 2.0, 4.0],
}
_MARGINS = np.log1p(np.geomspace(1e-6, 100, 30))
_HEATS = ((24, 1e-4, 20), (4, 1e-4, 100), (1, 1e-9, 1000))
"""Rounds of the search: how many of the best points go on, to what tolerance, for how long."""


def fit_observation(series: Series, options: Options) -> Fit:
    likelihood = Likelihood(Observations.of(series), options)
    observed = likelihood.data.log_value[:, None]
    best = _optimum(likelihood, observed)
    replicas = _replicas(likelihood, best.points, np.random.default_rng(options.seed))
    refits = _refit(likelihood, best.points, replicas)
    ensemble = likelihood.ensemble(refits.points, replicas)
    faults = tuple(optimum_faults(likelihood, best))
    return Fit(
        ensemble,
        faults,
        doubts=() if faults else tuple(interval_doubts(likelihood, best, refits, ensemble)),
        best=likelihood.ensemble(best.points, observed),
        nll=float(best.cost[0]),
    )


def _optimum(likelihood: Likelihood, observed: Array) -> Minima:
    """The best of the local optima below the most likely points of a grid."""
    points = _starts(likelihood, observed)
    if not len(points):
        raise FitError("No stock within the limits of r and K survives.", likelihood.options)
    for kept, tolerance, iterations in _HEATS:
        found = minimise(
            lambda trial, _: likelihood.linearised(trial, observed),
            points[:kept],
            likelihood.bounds,
            tolerance,
            iterations,
        )
        points = found.points[np.argsort(found.cost, kind="stable")]
    return found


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
