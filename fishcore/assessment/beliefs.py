"""The priors of a fit: those that the user gave, and defaults for the rest."""

from dataclasses import dataclass

import numpy as np

from fishcore.assessment.distributions import Distribution
from fishcore.assessment.options import Options
from fishcore.assessment.production import EXPONENTS, FASTEST_RATE
from fishcore.inputs.priors import RESILIENCE, Prior

PRIOR_MEANINGS = {
    "growth_rate": "growth rate r, per year",
    "carrying_capacity": "carrying capacity K",
    "exponent": "exponent n = 1 + p of the production curve",
    "initial_depletion": "biomass over K in the first year",
    "final_depletion": "biomass over K in the last catch year",
    "catchability": "catchability q of each index",
    "process_variance": "variance of the yearly shocks to ln(biomass)",
    "observation_variance": "variance of ln(index), beyond any stated error",
}

_ANY_RESILIENCE = (0.06, 1.2)


@dataclass(frozen=True)
class PriorUsed:
    """A prior in words. `key` is its name in a priors file."""

    key: str
    meaning: str
    description: str
    source: str


@dataclass(frozen=True)
class Belief:
    """A prior, and whether it was given, is a default, or follows from something else."""

    distribution: Distribution
    source: str = "default"


Beliefs = dict[str, Belief]


def shared_beliefs(options: Options) -> Beliefs:
    """The defaults that do not depend on the method."""
    beliefs = {
        "growth_rate": _growth_rate(options),
        "process_variance": default(median=0.07**2, log_sd=1.0),
    }
    if options.model == "pella-tomlinson":
        beliefs["exponent"] = default(median=EXPONENTS[options.model], log_sd=0.5)
    return beliefs


def default(**prior: float) -> Belief:
    return Belief(Distribution.of(Prior(**prior)))


def overridden(defaults: Beliefs, options: Options, *optional: str) -> Beliefs:
    """`defaults` with the user's priors in their place. `optional` keys have no default."""
    beliefs = dict(defaults)
    for key in (*defaults, *optional):
        if prior := getattr(options.priors, key):
            beliefs[key] = Belief(Distribution.of(prior, share=key.endswith("depletion")), "given")
    return {key: beliefs[key] for key in PRIOR_MEANINGS if key in beliefs}


def described(beliefs: Beliefs) -> tuple[PriorUsed, ...]:
    return tuple(
        PriorUsed(key, PRIOR_MEANINGS[key], str(belief.distribution), belief.source)
        for key, belief in beliefs.items()
    )


def _growth_rate(options: Options) -> Belief:
    """A lognormal with 95% in the class's range, rescaled to keep Fmsy = r/n under every model."""
    resilience = options.priors.resilience
    lower, upper = RESILIENCE[resilience] if resilience else _ANY_RESILIENCE
    prior = Prior(
        median=float(np.sqrt(lower * upper)) * EXPONENTS[options.model] / EXPONENTS["schaefer"],
        log_sd=float(np.log(upper / lower)) / (2 * 1.96),
        upper=FASTEST_RATE,
    )
    return Belief(Distribution.of(prior), "resilience class" if resilience else "default")
