"""The catch-only method: stochastic stock reduction analysis (Walters and others, 2006).

Draw r, the first and last depletion and the yearly shocks from their priors, and solve for the K
at which the recorded catches lead from the one depletion to the other. The catches thus give the
stock's scale. They say next to nothing about its status, which stays what the prior made it.
"""

from collections.abc import Iterator

import numpy as np

from fishcore.assessment import fit_warnings
from fishcore.assessment.options import Options
from fishcore.assessment.priors import (
    ChosenPrior,
    ChosenPriors,
    Distribution,
    default,
    described,
    logit_normal,
    overridden,
    prior_draws,
    sample,
    shared_priors,
)
from fishcore.assessment.production import (
    Ensemble,
    growth_law,
    least_capacity,
    trajectory,
    usual_exponent,
)
from fishcore.assessment.results import Fit, FitError, Method
from fishcore.formatting import percent
from fishcore.inputs.priors import Prior
from fishcore.inputs.series import Series
from fishcore.models.arrays import Array

COEFFICIENTS = np.array([0.3245, 0.3585, 0.0904, 0.0448, -0.7255, 0.2263])

"""A least-absolute-deviations regression of ln(B/Bmsy) on the `features` of a catch history.

It was fitted to 171 assessed stocks of the RAM Legacy database (Ricard and others, 2012).
`benchmarks.catch_only` refits it, and scores it by cross-validation.
"""

_LOG_ODDS_SD = 1.5
_FULLEST = 0.9
_DEVELOPED = 0.25

_MOST_BATCHES = 10
_HALVINGS = 36
_NEAR_ENOUGH = 0.01


def features(catch: Array) -> Array:
    """From three-year means, with catches as shares of the peak."""
    smooth = np.convolve(catch, np.ones(3) / 3, "valid")
    catch, smooth = catch / smooth.max(), smooth / smooth.max()
    recent_level = np.log(smooth[-1] + 0.01)
    recent_trend = np.log((catch[-1] + 0.01) / (catch[-10:].mean() + 0.01))
    years_since_peak = len(smooth) - 1 - np.argmax(smooth > 1 - 1e-9)
    return np.array(
        [1.0, recent_level, recent_trend, np.log1p(years_since_peak), smooth[0], catch.mean()]
    )


def final_depletion(catch: Array, model: str, coefficients: Array) -> Distribution:
    """B/K in the last catch year: broad, with its median at the regression's B/Bmsy."""
    msy_depletion = growth_law(model, 1.0, 1.0, usual_exponent(model)).msy_stock
    median = np.exp(features(catch) @ coefficients) * msy_depletion
    return logit_normal(min(float(median), _FULLEST), _LOG_ODDS_SD)


def initial_depletion(catch: Array) -> Distribution:
    """Near K if the record opens with small catches; otherwise the stock was already fished."""
    developed = catch[:3].mean() > _DEVELOPED * catch.max()
    prior = Prior(lower=0.3, upper=0.9) if developed else Prior(lower=0.7, upper=1.0)
    return Distribution.of(prior, share=True)


def opens_fished(catch: Array) -> bool:
    """Whether the first catches are so large that the fishery must be older than its record."""
    return bool(catch[:3].mean() > 2 * _DEVELOPED * catch.max())


def fit_catch_only(series: Series, options: Options, coefficients: Array = COEFFICIENTS) -> Fit:
    """`coefficients` is there for cross-validation."""
    random = np.random.default_rng(options.seed)
    priors = _priors(series.catch, options, coefficients)
    batches, size = [], 2 * options.draws
    for _ in range(_MOST_BATCHES):
        with np.errstate(all="ignore"):  # A vague prior's wildest draws overflow, and are dropped.
            batches.append(_viable(series.catch, priors, options.model, size, random))
        stocks = np.hstack(batches)
        if stocks.shape[1] >= options.draws:
            break
    if stocks.shape[1] < options.draws / 10:
        raise FitError(fit_warnings.IMPOSSIBLE_PRIORS, options)
    rate, capacity, exponent, process_sd = stocks[:4]
    ensemble = Ensemble(
        options.model, rate, capacity, exponent, stocks[4:], series.catch, process_sd
    )
    scale = {"growth_rate": np.log(rate)[:, None], "carrying_capacity": np.log(capacity)[:, None]}
    viable = len(rate) / (size * len(batches))
    return Fit(
        ensemble,
        faults=(),
        warnings=(*_assumptions(priors, viable), *fit_warnings.against_priors(scale, priors)),
        priors=described(priors),
        prior_draws=prior_draws(priors, options, float(series.catch[-1]), random),
    )


def _priors(catch: Array, options: Options, coefficients: Array) -> ChosenPriors:
    largest = float(catch.max())
    final = final_depletion(catch, options.model, coefficients)
    defaults = shared_priors(options) | {
        "carrying_capacity": default(lower=largest, upper=200 * largest),
        "final_depletion": ChosenPrior(final, "catch history"),
    }
    if options.start == "free":
        first = initial_depletion(catch)
        defaults["initial_depletion"] = ChosenPrior(first, "catch history")
    return overridden(defaults, options)


def _viable(
    catch: Array, priors: ChosenPriors, model: str, count: int, random: np.random.Generator
) -> Array:
    """Of `count` draws, those that have a K which its prior accepts.

    A column for each: r, K, the exponent, the process error, and then the biomass by year.
    """
    drawn = sample(priors, model, count, random)
    rate, exponent, target = drawn["growth_rate"], drawn["exponent"], drawn["final_depletion"]
    process_sd = np.sqrt(drawn["process_variance"])
    shocks = np.exp(process_sd * random.standard_normal((len(catch), count)))

    def biomass(capacity: Array) -> Array:
        growth = growth_law(model, rate, capacity, exponent)
        return trajectory(growth, drawn["initial_depletion"] * capacity, catch, shocks)

    prior = priors["carrying_capacity"].distribution
    lower, upper = (np.full(count, limit) for limit in np.exp(prior.quantile([0.0, 1.0])))
    capacity = least_capacity(lambda k: biomass(k)[-2] >= target * k, lower, upper, _HALVINGS)
    paths = biomass(capacity)
    reached = (np.abs(paths[-2] / (target * capacity) - 1) < _NEAR_ENOUGH) & (paths[-1] > 0)
    plausibility = prior.log_density(np.log(capacity))
    accepted = plausibility + random.standard_exponential(count) > prior.highest_log_density
    return np.vstack([rate, capacity, exponent, process_sd, paths])[:, reached & accepted]


def _assumptions(priors: ChosenPriors, viable: float) -> Iterator[str]:
    given = priors["final_depletion"].source == "given"
    yield (
        "B/Bmsy is not identified by catches alone. It is an assumption, taken from "
        + (
            "the prior on final_depletion"
            if given
            else "assessed stocks with similar catch histories"
        )
        + ", and F/Fmsy and the risks rest on it."
    )
    if priors["growth_rate"].source == "default":
        yield (
            "The growth rate r is a guess that spans most fish, because no resilience class or "
            "prior on growth_rate was given."
        )
    if viable < 0.05:
        yield (
            f"Only {percent(viable, 1)} of the draws from the priors could have supplied these "
            "catches, so the priors on r, K and depletion disagree with one another."
        )


METHOD = Method(
    key="catch-only",
    fit=fit_catch_only,
    description="There is nothing to fit @eq-model to. Instead, {draws} stocks were drawn that "
    "agree with the priors and could have supplied the catches [@walters2006]. The estimates are "
    "their medians, and the intervals hold the central 95% of them.",
    uses_index=False,
    usual_start="free",
)
