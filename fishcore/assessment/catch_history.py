"""What the shape of a catch series says about depletion, which is little.

The coefficients are a least-absolute-deviations regression of ln(B/Bmsy) on `features`, over 171
assessed stocks of the RAM Legacy database (Ricard and others, 2012). `benchmarks.catch_only`
refits them, and scores them by cross-validation.
"""

import numpy as np

from fishcore.assessment.distributions import Distribution, logit_normal
from fishcore.assessment.options import Model
from fishcore.assessment.production import EXPONENTS, growth_law
from fishcore.inputs.priors import Prior
from fishcore.models.arrays import Array

COEFFICIENTS = np.array([0.3245, 0.3585, 0.0904, 0.0448, -0.7255, 0.2263])

_LOG_ODDS_SD = 1.5
_FULLEST = 0.9
_DEVELOPED = 0.25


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


def final_depletion(catch: Array, model: Model, coefficients: Array) -> Distribution:
    """B/K in the last catch year: broad, with its median at the regression's B/Bmsy."""
    msy_depletion = growth_law(model, 1.0, 1.0, EXPONENTS[model]).msy_stock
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
