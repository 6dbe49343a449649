"""The state-space method: shocks to the stock as well as errors in the indices."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from fishcore.assessment import doubts
from fishcore.assessment.beliefs import (
    Belief,
    Beliefs,
    default,
    described,
    overridden,
    shared_beliefs,
)
from fishcore.assessment.convergence import Convergence
from fishcore.assessment.ensemble import Ensemble
from fishcore.assessment.fit import Fit, FitError
from fishcore.assessment.observations import Observations
from fishcore.assessment.options import Options
from fishcore.assessment.posterior import Posterior
from fishcore.assessment.prior_draws import prior_draws
from fishcore.assessment.sampler import CHAINS, Block, Sampler
from fishcore.inputs.series import Series
from fishcore.models.arrays import Array
from fishcore.wording import fixed

_MOST_BLOCKS = 12
_KEPT_PER_EFFECTIVE = 6
_LEAST_EFFECTIVE_SHARE = 0.4


def fit_state_space(series: Series, options: Options) -> Fit:
    """Samples until every quantity has `options.draws` effective draws, or the effort runs out."""
    random = np.random.default_rng(options.seed)
    beliefs = _beliefs(series, options)
    posterior = Posterior(Observations.of(series), options.model, beliefs)
    sampler = Sampler(posterior, posterior.guess(), len(series.years), random)
    population = sampler.population()
    if population is None:
        raise FitError(doubts.IMPOSSIBLE_PRIORS, options)
    blocks: list[Block] = []
    length = max(30, options.draws // CHAINS)
    for block in islice(sampler.blocks(population, length), _MOST_BLOCKS):
        blocks.append(block)
        ensemble, convergence = _summarise(posterior, blocks, options.draws, random)
        agreed = convergence.worst_r_hat < _worst_r_hat(options.draws)
        if agreed and convergence.least_effective >= options.draws:
            break
    logs = posterior.in_users_units(_rows(blocks[-1].points))
    judged = {key: logs[key] for key, belief in beliefs.items() if _is_judged(key, belief)}
    return Fit(
        ensemble,
        faults=tuple(_unconverged(convergence, options.draws)),
        doubts=(*doubts.against_priors(judged, beliefs), *doubts.too_wide(ensemble)),
        priors=described(beliefs),
        prior_draws=prior_draws(beliefs, options, float(series.catch[-1]), random),
        convergence=convergence,
    )


def _beliefs(series: Series, options: Options) -> Beliefs:
    defaults = shared_beliefs(options) | {
        "carrying_capacity": default(median=8 * float(series.catch.max()), log_sd=1.0),
        "observation_variance": default(median=0.15**2, log_sd=1.5),
    }
    if options.start == "free":
        defaults["initial_depletion"] = default(median=0.6, log_sd=0.6, upper=1.5)
    return overridden(defaults, options, "catchability")


def _is_judged(key: str, belief: Belief) -> bool:
    """An index may be far more precise than the default expects, or far less, and be sound."""
    return key != "observation_variance" or belief.source == "given"


def _summarise(
    posterior: Posterior, blocks: list[Block], wanted: int, random: np.random.Generator
) -> tuple[Ensemble, Convergence]:
    """The draws that are kept, and the diagnostics of exactly those."""
    length = sum(len(block.points) for block in blocks)
    stride = -(-length // max(80, _KEPT_PER_EFFECTIVE * wanted // CHAINS))
    points = np.concatenate([block.points for block in blocks])
    paths = np.concatenate([block.states for block in blocks])
    ensemble = posterior.ensemble(_rows(points[::stride]), _rows(paths[::stride]), random)
    watched = dict(ensemble.quantities)
    for i, index in enumerate(posterior.data.indices):
        watched[f"q of {index.name}"] = ensemble.catchability[i]
        watched[f"error of {index.name}"] = ensemble.index_sd[i]
    acceptance = float(np.mean(points[1:, :, 0] != points[:-1, :, 0]))
    return ensemble, Convergence.of(watched, CHAINS, length, acceptance)


def _rows(by_chain: Array) -> Array:
    return by_chain.reshape(-1, by_chain.shape[-1])


def _worst_r_hat(wanted: int) -> float:
    """A short run gets more room: chance alone gives an R-hat near √(1 + 2 chains/draws)."""
    return 1.05 if wanted >= 500 else 1.1


def _unconverged(convergence: Convergence, wanted: int) -> Iterator[str]:
    if convergence.worst_r_hat >= _worst_r_hat(wanted):
        name = max(convergence.r_hat, key=convergence.r_hat.__getitem__)
    elif convergence.least_effective < _LEAST_EFFECTIVE_SHARE * wanted:
        name = min(convergence.effective, key=convergence.effective.__getitem__)
    else:
        return
    yield (
        f"The sampler did not converge: {name} has an R-hat of {fixed(convergence.r_hat[name], 2)} "
        f"and {fixed(convergence.effective[name])} effective draws. Narrower priors may help."
    )
