"""The catch-only method: stochastic stock reduction analysis (Walters and others, 2006).

Draw r, the first and last depletion and the yearly shocks from their priors, and solve for the K
at which the recorded catches lead from the one depletion to the other. The catches thus give the
stock's scale. They say next to nothing about its status, which stays what the prior made it.
"""

from collections.abc import Iterator

import numpy as np

from fishcore.assessment import catch_history, doubts
from fishcore.assessment.beliefs import (
    Belief,
    Beliefs,
    default,
    described,
    overridden,
    shared_beliefs,
)
from fishcore.assessment.ensemble import Ensemble
from fishcore.assessment.fit import Fit, FitError
from fishcore.assessment.options import Model, Options
from fishcore.assessment.prior_draws import prior_draws, sample
from fishcore.assessment.production import growth_law, least_capacity, trajectory
from fishcore.inputs.series import Series
from fishcore.models.arrays import Array
from fishcore.wording import percent

_MOST_BATCHES = 10
_HALVINGS = 36
_NEAR_ENOUGH = 0.01


def fit_catch_only(
    series: Series, options: Options, coefficients: Array = catch_history.COEFFICIENTS
) -> Fit:
    """`coefficients` is there for cross-validation."""
    random = np.random.default_rng(options.seed)
    beliefs = _beliefs(series.catch, options, coefficients)
    batches, size = [], 2 * options.draws
    for _ in range(_MOST_BATCHES):
        with np.errstate(all="ignore"):  # A vague prior's wildest draws overflow, and are dropped.
            batches.append(_viable(series.catch, beliefs, options.model, size, random))
        found = np.hstack(batches)
        if found.shape[1] >= options.draws:
            break
    if found.shape[1] < options.draws / 10:
        raise FitError(doubts.IMPOSSIBLE_PRIORS, options)
    rate, capacity, exponent, process_sd = found[:4]
    ensemble = Ensemble(
        options.model, rate, capacity, exponent, found[4:], series.catch, process_sd
    )
    scale = {"growth_rate": np.log(rate)[:, None], "carrying_capacity": np.log(capacity)[:, None]}
    viable = len(rate) / (size * len(batches))
    return Fit(
        ensemble,
        faults=(),
        doubts=(*_assumptions(beliefs, viable), *doubts.against_priors(scale, beliefs)),
        priors=described(beliefs),
        prior_draws=prior_draws(beliefs, options, float(series.catch[-1]), random),
    )


def _beliefs(catch: Array, options: Options, coefficients: Array) -> Beliefs:
    largest = float(catch.max())
    final = catch_history.final_depletion(catch, options.model, coefficients)
    defaults = shared_beliefs(options) | {
        "carrying_capacity": default(lower=largest, upper=200 * largest),
        "final_depletion": Belief(final, "catch history"),
    }
    if options.start == "free":
        first = catch_history.initial_depletion(catch)
        defaults["initial_depletion"] = Belief(first, "catch history")
    return overridden(defaults, options)


def _viable(
    catch: Array, beliefs: Beliefs, model: Model, count: int, random: np.random.Generator
) -> Array:
    """Of `count` draws, those that have a K which its prior accepts.

    A column for each: r, K, the exponent, the process error, and then the biomass by year.
    """
    drawn = sample(beliefs, model, count, random)
    rate, exponent, target = drawn["growth_rate"], drawn["exponent"], drawn["final_depletion"]
    process_sd = np.sqrt(drawn["process_variance"])
    shocks = np.exp(process_sd * random.standard_normal((len(catch), count)))

    def biomass(capacity: Array) -> Array:
        growth = growth_law(model, rate, capacity, exponent)
        return trajectory(growth, drawn["initial_depletion"] * capacity, catch, shocks)

    prior = beliefs["carrying_capacity"].distribution
    lower, upper = (np.full(count, limit) for limit in np.exp(prior.quantile([0.0, 1.0])))
    capacity = least_capacity(lambda k: biomass(k)[-2] >= target * k, lower, upper, _HALVINGS)
    paths = biomass(capacity)
    reached = (np.abs(paths[-2] / (target * capacity) - 1) < _NEAR_ENOUGH) & (paths[-1] > 0)
    plausibility = prior.log_density(np.log(capacity))
    accepted = plausibility + random.standard_exponential(count) > prior.highest_log_density
    return np.vstack([rate, capacity, exponent, process_sd, paths])[:, reached & accepted]


def _assumptions(beliefs: Beliefs, viable: float) -> Iterator[str]:
    given = beliefs["final_depletion"].source == "given"
    yield (
        "B/Bmsy is not identified by catches alone. It is an assumption, taken from "
        + (
            "the prior on final_depletion"
            if given
            else "assessed stocks with similar catch histories"
        )
        + ", and F/Fmsy and the projections rest on it."
    )
    if beliefs["growth_rate"].source == "default":
        yield (
            "The growth rate r is a guess that spans most fish, because no resilience class or "
            "prior on growth_rate was given."
        )
    if viable < 0.05:
        yield (
            f"Only {percent(viable, 1)} of the draws from the priors could have supplied these "
            "catches, so the priors on r, K and depletion disagree with one another."
        )
