"""The rule that gives the advice. One function serves next year's catch and the closed loop.

It starts from the recent catch. The index moves it, and the assessment sets a ceiling.
docs/assessment-methods.md has the reasons for its constants, and its record.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishcore.assessment.checks import OLDEST_INDEX
from fishcore.assessment.methods import FEWEST_YEARS
from fishcore.inputs.rule_settings import MAX_RISE
from fishcore.management.data import Data, StockEstimate, recent_catch
from fishcore.management.rules import BUFFER, Rule, index_ratio, target_pressure
from fishcore.models.arrays import Array, Values

PEAK_YEARS = 30
"""The index's peak is sought this far back. An older one may be that of the unfished stock."""

MEAN_OF = 3
"""The index's level, and its peak, are means of this many values in a row."""

LOW_LEVEL = 0.6
"""Below this share of its peak, the index cuts the catch in proportion."""

FALLING = 0.9
"""An index whose last two values are under this share of the three before allows no rise."""

MOST_OF_MSY = 0.85
"""The ceiling's share of MSY: about the 35th percentile of a calibrated estimate."""


@dataclass(frozen=True)
class Decision:
    """The catch in each replicate, and each step towards it.

    `level` is the index over its peak, and `trend` its last two values over the three before. Both
    are NaN if the index is too short or too old to follow. `by_index` is the catch that those
    allow, and `ceiling` the most that the assessment does.
    """

    recent: Array
    level: Array
    trend: Array
    may_rise: NDArray[np.bool_]
    by_index: Array
    ceiling: Array

    @property
    def catch(self) -> Array:
        return np.asarray(np.minimum(self.by_index, self.ceiling))


def running_means(values: Array) -> Array:
    """The mean of each `MEAN_OF` values in a row, along the last axis."""
    windows = np.lib.stride_tricks.sliding_window_view(values, MEAN_OF, axis=-1)
    return np.asarray(windows.mean(axis=-1))


def followed_years(index: Array) -> NDArray[np.intp]:
    """The columns of `index` that the rule reads: none, if they are too few or too old."""
    years = index.shape[1]
    seen = np.flatnonzero(np.isfinite(index[0]))
    seen = seen[seen >= years - PEAK_YEARS]
    enough = len(seen) >= FEWEST_YEARS and years - 1 - seen[-1] <= OLDEST_INDEX
    return np.asarray(seen if enough else seen[:0])


def decide(
    catch: Array,
    index: Array,
    estimate: StockEstimate,
    max_rise: float | None = MAX_RISE,
    low_level: float = LOW_LEVEL,
) -> Decision:
    """Next year's catch, from a row of catches and a row of index values for each replicate.

    The recent catch is cut if the index is low, and by `BUFFER` if there is none to follow. It
    rises, by `max_rise` or with None to the ceiling, only if the stock is called not overfished and
    the index is neither low nor falling. The ceiling is `MOST_OF_MSY` of MSY, less in proportion
    for a stock below Bmsy, and then on ICES's hockey stick down to a closure.
    """
    recent, values = recent_catch(catch), index[:, followed_years(index)]
    if values.size:
        means = running_means(values)
        level, trend = means[:, -1] / means.max(axis=1), index_ratio(values)
        share = np.minimum(1.0, level / low_level)
    else:
        level = trend = np.full(len(catch), np.nan)
        share = np.full(len(catch), 1 - BUFFER)
    may_rise = estimate.not_overfished & (level >= low_level) & (trend >= FALLING)
    raised = np.inf if max_rise is None else (1 + max_rise) * recent
    status = estimate.status
    ceiling = MOST_OF_MSY * estimate.msy * np.minimum(1.0, status) * target_pressure(status)
    by_index = np.where(may_rise, raised, share * recent)
    return Decision(recent, level, trend, may_rise, by_index, ceiling)


@dataclass(frozen=True, kw_only=True)
class DefaultRule(Rule):
    """It is tested as it advises, so it has no setting to tune."""

    max_rise: float | None = MAX_RISE

    key, name, origin = "default", "Our advice", "default"
    summary = (
        "Each year, the recent catch, cut if the index is far below its peak and raised only on "
        "evidence, and never above what the assessment allows."
    )
    span, needs_index = (1.0, 1.0), False

    @property
    def setting(self) -> str:
        return "its only setting"

    def decision(self, data: Data) -> Decision:
        return decide(data.catch, data.index, data.estimate, self.max_rise)

    def advise(self, data: Data) -> Values:
        return self.decision(data).catch
