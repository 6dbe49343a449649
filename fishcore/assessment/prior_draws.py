"""What the priors say on their own, before any catch or index is seen."""

import numpy as np

from fishcore.assessment.beliefs import Beliefs
from fishcore.assessment.ensemble import Ensemble
from fishcore.assessment.options import Model, Options
from fishcore.assessment.production import EXPONENTS
from fishcore.models.arrays import Array

_COUNT = 4000
_NEEDS = {
    "B1_over_K": "initial_depletion",
    "B_over_K": "final_depletion",
    "B_over_Bmsy": "final_depletion",
    "F_over_Fmsy": "final_depletion",
}


def sample(
    beliefs: Beliefs, model: Model, count: int, random: np.random.Generator
) -> dict[str, Array]:
    """Independent draws of each parameter, and the fixed values of those that have no prior."""
    ones = np.ones(count)
    fixed = {
        "exponent": EXPONENTS[model] * ones,
        "initial_depletion": ones,
        "final_depletion": ones,
    }
    return fixed | {
        key: np.exp(belief.distribution.quantile(random.random(count)))
        for key, belief in beliefs.items()
    }


def prior_draws(
    beliefs: Beliefs, options: Options, last_catch: float, random: np.random.Generator
) -> dict[str, Array]:
    """Draws of each reported quantity that follows from the priors alone."""
    drawn = sample(beliefs, options.model, _COUNT, random)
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
        if name not in _NEEDS or _NEEDS[name] in beliefs
    }
