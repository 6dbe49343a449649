"""The priors of a fit: those that the user gave, defaults for the rest, and draws from them.

Each is a density of v = ln x, which is the scale on which the fits work.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fishcore.assessment.options import Options
from fishcore.assessment.production import (
    EXPONENTS,
    FASTEST_RATE,
    POOLED,
    Ensemble,
    growth_law,
    usual_exponent,
)
from fishcore.formatting import number
from fishcore.inputs.priors import RESILIENCE, Prior, Priors
from fishcore.models.arrays import Array, Values
from fishcore.models.growth import PellaTomlinson, msy

_GRID_POINTS = 4001

PRIOR_MEANINGS = {
    "growth_rate": "growth rate r, per year",
    "carrying_capacity": "carrying capacity K",
    "msy": "maximum sustainable yield, MSY",
    "exponent": "exponent n = 1 + p of the production curve",
    "initial_depletion": "biomass over K in the first year",
    "final_depletion": "biomass over K in the last catch year",
    "catchability": "catchability q of each index",
    "process_variance": "variance of the yearly shocks to ln(biomass)",
    "observation_variance": "variance of ln(index), beyond any stated error",
}

SCALE_KEYS = ("catchability", "carrying_capacity", "msy")
"""A prior on any one of these says how large the stock is."""

SWEPT_AREA = Prior(median=1.0, log_sd=0.5)
"""The catchability of an absolute index. A trawl misses some fish, and herds others in."""

_WIDEST_KNOWN = 0.6
"""A prior with a log standard deviation up to this, a 95% range of ten times, is knowledge."""

_ANY_RESILIENCE = (0.06, 1.2)

_COUNT = 4000
_NEEDS = {
    "B1_over_K": "initial_depletion",
    "B_over_K": "final_depletion",
    "B_over_Bmsy": "final_depletion",
    "F_over_Fmsy": "final_depletion",
}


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


@dataclass(frozen=True)
class PriorUsed:
    """A prior in words. `key` is its name in a priors file."""

    key: str
    meaning: str
    description: str
    source: str


@dataclass(frozen=True)
class ChosenPrior:
    """A prior, and whether it was given, is a default, or follows from something else."""

    distribution: Distribution
    source: str = "default"


ChosenPriors = dict[str, ChosenPrior]


def shared_priors(options: Options) -> ChosenPriors:
    """The defaults that do not depend on the method."""
    priors = {
        "growth_rate": _growth_rate(options),
        "process_variance": default(median=0.07**2, log_sd=1.0),
    }
    if options.model == PellaTomlinson.key:
        priors["exponent"] = default(median=EXPONENTS[options.model], log_sd=0.5)
    if options.model == POOLED:  # Fox and Schaefer are each one standard deviation away.
        priors["exponent"] = default(median=usual_exponent(POOLED), log_sd=np.log(2) / 2)
    return priors


def default(**prior: float) -> ChosenPrior:
    return ChosenPrior(Distribution.of(Prior(**prior)))


def given_prior(given: Priors, key: str) -> Prior | None:
    """The user's prior for `key`. An absolute index implies one, unless they give their own."""
    implied = SWEPT_AREA if key == "catchability" and given.absolute_index else None
    return getattr(given, key) or implied


def is_known(given: Priors, key: str) -> bool:
    """Whether the user's prior for `key` is narrow enough to count as knowing its value."""
    prior = given_prior(given, key)
    return bool(prior and Distribution.of(prior).centre_and_spread()[1] <= _WIDEST_KNOWN)


def overridden(defaults: ChosenPriors, options: Options, *optional: str) -> ChosenPriors:
    """`defaults` with the user's priors in their place. `optional` keys have no default."""
    priors = dict(defaults)
    for key in (*defaults, *optional):
        if prior := given_prior(options.priors, key):
            priors[key] = ChosenPrior(
                Distribution.of(prior, share=key.endswith("depletion")), "given"
            )
    return {key: priors[key] for key in PRIOR_MEANINGS if key in priors}


def described(priors: ChosenPriors) -> tuple[PriorUsed, ...]:
    return tuple(
        PriorUsed(key, PRIOR_MEANINGS[key], str(chosen.distribution), chosen.source)
        for key, chosen in priors.items()
    )


def _growth_rate(options: Options) -> ChosenPrior:
    """A lognormal with 95% in the class's range, rescaled to keep Fmsy = r/n under every model."""
    resilience = options.priors.resilience
    lower, upper = RESILIENCE[resilience] if resilience else _ANY_RESILIENCE
    exponent = EXPONENTS.get(options.model, EXPONENTS["schaefer"])  # The pool's r is Schaefer's.
    prior = Prior(
        median=float(np.sqrt(lower * upper)) * exponent / EXPONENTS["schaefer"],
        log_sd=float(np.log(upper / lower)) / (2 * 1.96),
        upper=FASTEST_RATE,
    )
    return ChosenPrior(Distribution.of(prior), "resilience class" if resilience else "default")


def sample(
    priors: ChosenPriors, model: str, count: int, random: np.random.Generator
) -> dict[str, Array]:
    """Independent draws of each parameter, and the fixed values of those that have no prior."""
    ones = np.ones(count)
    fixed = {
        "exponent": usual_exponent(model) * ones,
        "initial_depletion": ones,
        "final_depletion": ones,
    }
    return fixed | {
        key: np.exp(chosen.distribution.quantile(random.random(count)))
        for key, chosen in priors.items()
    }


def prior_draws(
    priors: ChosenPriors, options: Options, last_catch: float, random: np.random.Generator
) -> dict[str, Array]:
    """Draws of each reported quantity that follows from the priors alone."""
    drawn = sample(priors, options.model, _COUNT, random)
    if "msy" in drawn:
        unit_stock = growth_law(options.model, drawn["growth_rate"], 1.0, drawn["exponent"])
        drawn["carrying_capacity"] = drawn["msy"] / msy(unit_stock)
    capacity, last = drawn["carrying_capacity"], drawn["final_depletion"]
    ensemble = Ensemble(
        options.model,
        drawn["growth_rate"],
        capacity,
        drawn["exponent"],
        biomass=capacity * np.array([drawn["initial_depletion"], last, last]),
        catch=np.full(2, last_catch),
        process_sd=np.sqrt(drawn["process_variance"]),
    )
    return {
        name: values
        for name, values in ensemble.quantities.items()
        if name not in _NEEDS or _NEEDS[name] in priors
    }
