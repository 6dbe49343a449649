"""What can be wrong with a maximum-likelihood fit. Each warning names its parameter."""

from collections.abc import Iterator

import numpy as np

from fishcore.assessment.doubts import SUBJECTS, too_wide
from fishcore.assessment.ensemble import Ensemble
from fishcore.assessment.likelihood import LEAST_SD, Likelihood
from fishcore.assessment.marquardt import Minima
from fishcore.models.arrays import Array
from fishcore.wording import listed, percent

_FLAT_LOG_ERROR = 2.0
_MOST_UNFINISHED = 0.05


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


def interval_doubts(
    likelihood: Likelihood, best: Minima, refits: Minima, ensemble: Ensemble
) -> Iterator[str]:
    """Reasons why the intervals about a proper optimum say little, or too much."""
    unidentified = dict.fromkeys(_flat(likelihood, best), "the fit hardly changes with it")
    for name, side, share in _on_bounds(likelihood, refits.points, least_share=0.025):
        unidentified[name] = (
            f"{percent(share)} of the bootstrap fits ran to its {side} bound, so the data set no "
            f"{side} end to its interval"
        )
    for name, cause in unidentified.items():
        yield f"{SUBJECTS[name]} is not identified: {cause}."
    if not unidentified:
        yield from too_wide(ensemble)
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
