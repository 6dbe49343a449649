"""Rules that turn an index, or a stock's status, into a catch. They know of no assessment.

Each broadcasts over leading axes, so it serves one stock or many replicates.
"""

import numpy as np

from fishcore.models.arrays import Array, Values

LARGEST_STEP = 0.2
"""The two-over-three rule moves the catch by at most this share, before any buffer."""

BUFFER = 0.2
"""ICES's precautionary cut, for a stock that is not known to be healthy."""

TRIGGER, CLOSURE = 0.5, 0.3
"""ICES's Btrigger and Blim for a production model, as shares of Bmsy."""


def mean_of_known(values: Array) -> Values:
    """Along the last axis, leaving NaN out. It is NaN where there is nothing else."""
    count = np.isfinite(values).sum(axis=-1)
    return np.nansum(values, axis=-1) / np.where(count, count, np.nan)


def index_ratio(index: Array) -> Values:
    """The mean of the last two years over that of the three before, along the last axis.

    As in ICES's category 3, a year of NaN is left out of its mean, and the window does not stretch.
    The ratio is NaN if either mean has no year.
    """
    return mean_of_known(index[..., -2:]) / mean_of_known(index[..., -5:-2])


def two_over_three(previous: Values, ratio: Values, *, buffer: bool) -> Values:
    """ICES's method 3.2 of 2012: the previous catch, moved with the `index_ratio`."""
    step = np.clip(ratio, 1 - LARGEST_STEP, 1 + LARGEST_STEP)
    return previous * step * (1 - BUFFER * buffer)


def target_pressure(status: Values, trigger: float = TRIGGER, limit: float = CLOSURE) -> Values:
    """ICES's F/Fmsy. The slope aims at the origin, so F jumps to zero at the limit."""
    return np.where(status < limit, 0.0, np.minimum(1.0, status / trigger))


def hockey_stick(msy: Values, b_over_bmsy: Values) -> Values:
    """The catch at ICES's target F: Fmsy above `TRIGGER`, in proportion below it, then a closure.

    At Fmsy the catch is MSY times B/Bmsy. Unlike ICES we stop it at MSY, which is all that lasts.
    """
    return msy * np.minimum(1.0, b_over_bmsy) * target_pressure(b_over_bmsy)
