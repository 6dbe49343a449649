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
from fishcore.assessment.sampler import CHAINS, THINNING, Block, Sampler
from fishcore.inputs.series import Series
from fishcore.wording import fixed

_MOST_BLOCKS = 8
_KEPT_PER_EFFECTIVE = 6
_WORST_R_HAT = 1.05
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
    length = max(20, 3 * options.draws // CHAINS)
    for block in islice(sampler.blocks(population, length), _MOST_BLOCKS):
        blocks.append(block)
        ensemble, convergence = _summarise(posterior, blocks, options.draws, random)
        if convergence.least_effective >= options.draws and convergence.worst_r_hat < _WORST_R_HAT:
            break
    logs = posterior.in_users_units(np.vstack(blocks[-1].points))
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
    stride = -(-length // max(40, _KEPT_PER_EFFECTIVE * wanted // CHAINS))
    points = np.vstack(np.concatenate([block.points for block in blocks])[::stride])
    paths = np.vstack(np.concatenate([block.states for block in blocks])[::stride])
    ensemble = posterior.ensemble(points, paths, random)
    watched = dict(ensemble.quantities)
    for i, index in enumerate(posterior.data.indices):
        watched[f"q of {index.name}"] = ensemble.catchability[i]
        watched[f"error of {index.name}"] = ensemble.index_sd[i]
    acceptance = float(np.mean([block.acceptance for block in blocks]))
    return ensemble, Convergence.of(watched, CHAINS, length * THINNING, acceptance)


def _unconverged(convergence: Convergence, wanted: int) -> Iterator[str]:
    if convergence.worst_r_hat >= _WORST_R_HAT:
        name = max(convergence.r_hat, key=convergence.r_hat.__getitem__)
    elif convergence.least_effective < _LEAST_EFFECTIVE_SHARE * wanted:
        name = min(convergence.effective, key=convergence.effective.__getitem__)
    else:
        return
    yield (
        f"The sampler did not converge: {name} has an R-hat of {fixed(convergence.r_hat[name], 2)} "
        f"and {fixed(convergence.effective[name])} effective draws. Narrower priors may help."
    )
