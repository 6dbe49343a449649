"""Next year's catch: from the fit where its checks allow, and otherwise by a simple rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishcore.assessment import catch_rules
from fishcore.assessment.calibration import Calibrated
from fishcore.assessment.catch_rules import BUFFER, CLOSURE, LARGEST_STEP
from fishcore.assessment.checks import OLDEST_INDEX, Check, unmet
from fishcore.assessment.results import Assessment
from fishcore.formatting import listed, number, percent, share
from fishcore.inputs.series import Index, Series

MAX_RISE = 0.2
"""By default the catch may be this share above the recent catch, and no more."""

FRACTILE = 0.35
"""The buffer: as in ICES's rule for SPiCT, the catch is taken at this quantile."""

RECENT_YEARS = 3

Rule = Literal["hockey-stick", "two-over-three", "recent-catch"]


@dataclass(frozen=True)
class NextCatch:
    """`value` is None where no rule gives one, and zero for a closure. `basis` is a sentence."""

    value: float | None
    rule: Rule
    basis: str


@dataclass(frozen=True)
class Standing:
    """What the rules read. `change` is the model's factor on biomass during the last catch year."""

    series: Series
    calibrated: Calibrated
    change: float
    checks: Sequence[Check]
    indices: Sequence[Index]

    @classmethod
    def of(cls, fit: Assessment, checks: Sequence[Check]) -> "Standing":
        change = float(fit.biomass.value[-1] / fit.biomass.value[-2])
        return cls(fit.series, fit.calibrated, change, checks, [it.index for it in fit.indices])


def recent_catch(series: Series) -> float:
    return float(series.catch[-RECENT_YEARS:].mean())


def amount(series: Series, mass: float) -> str:
    return f"{number(mass)} {series.unit}".strip()


def next_catch(stock: Standing, max_rise: float | None = MAX_RISE) -> NextCatch:
    """A fit that has not passed its checks may lower the catch, but can never raise it.

    `max_rise` is a share of the recent catch, or None for no cap.
    """
    recent, (ceiling, by_status) = recent_catch(stock.series), _hockey_stick(stock)
    rule: Rule = "hockey-stick"
    value, basis = ceiling, f"The fit passes its checks, so the hockey-stick rule {by_status}"
    if unmet(stock.checks):
        rule, value, by_rule = _simple_rule(stock, recent)
        basis = f"{_why_not(stock)}, so {by_rule}"
        if not recent:
            return NextCatch(
                None, rule, f"{_why_not(stock)}, and there is no recent catch to go by."
            )
        if ceiling < value:
            rule, value = "hockey-stick", ceiling
            basis += f"; that is lowered because the hockey-stick rule {by_status}"
    if max_rise is not None and value > (1 + max_rise) * recent:
        value = (1 + max_rise) * recent
        basis += (
            f"; the cap of {share(max_rise)} on a rise, which --max-rise can lift, holds that to "
            + amount(stock.series, value)
        )
    return NextCatch(value, rule, f"{basis}.")


def _hockey_stick(stock: Standing) -> tuple[float, str]:
    """From the calibrated status, carried on to the start of the year after the data."""
    series, found = stock.series, stock.calibrated.estimates
    msy, status = float(found["MSY"].quantile(FRACTILE)), found["B_over_Bmsy"].value * stock.change
    catch = float(catch_rules.hockey_stick(msy, status))
    standing = f"B/Bmsy is put at {number(status, 2)} at the start of {series.years[-1] + 1}"
    if not catch:
        return catch, f"closes the fishery: {standing}, under the limit of {CLOSURE}"
    gives, buffered = f"gives {amount(series, catch)}", "MSY less a buffer for its uncertainty"
    return catch, f"{gives}, which is {buffered}" + (
        f", cut since {standing}" if status < 1 else ""
    )


def _simple_rule(stock: Standing, recent: float) -> tuple[Rule, float, str]:
    series, calibrated, ratio = stock.series, stock.calibrated, _trend(stock.indices)
    if ratio is None:
        value = (1 - BUFFER) * recent
        said = f"the recent catch is cut by a precautionary {percent(BUFFER)}"
        why = ", as no index is recent enough to follow" if stock.indices else ""
        return "recent-catch", value, f"{said}, to {amount(series, value)}{why}"
    buffer = max(calibrated.overfished, calibrated.overfishing) > 0.5
    value = float(catch_rules.two_over_three(recent, ratio, buffer=buffer))
    said = (
        f"the two-over-three index rule gives {amount(series, value)}: the recent catch, moved "
        f"with the index ({'up' if ratio >= 1 else 'down'} {percent(abs(ratio - 1))}) by at most "
        f"{percent(LARGEST_STEP)}"
    )
    return "two-over-three", value, said + buffer * f", less {percent(BUFFER)} as a precaution"


def _trend(indices: Sequence[Index]) -> float | None:
    """The geometric mean of the indices' ratios, in the latest recent window that has any."""
    for age in range(OLDEST_INDEX + 1):
        windows = (index.values[: len(index.values) - age] for index in indices)
        ratios = np.array([catch_rules.index_ratio(values) for values in windows])
        if np.isfinite(ratios).any():
            return float(np.exp(np.nanmean(np.log(ratios))))
    return None


def _why_not(stock: Standing) -> str:
    if not stock.indices:
        return "The fit has no index to test it"
    parts = []
    for result, verb in (("failed", "failed"), ("not run", "could not be run")):
        if names := [each.name for each in unmet(stock.checks) if each.result == result]:
            parts.append(f"{listed(names)} check{'s' * (len(names) > 1)} {verb}")
    return f"The fit's {' and its '.join(parts)}"
