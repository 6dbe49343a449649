"""Whether a fit can bear advice. A check that could not be run is not a pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishcore.assessment.diagnostics import Residuals, residuals
from fishcore.assessment.fit_warnings import WIDEST_RATIOS
from fishcore.assessment.results import Assessment
from fishcore.assessment.retrospective import ACCEPTABLE_RHO, Hindcast, Retrospective, hindcast
from fishcore.formatting import counted, fixed, listed, number

OLDEST_INDEX = 3
"""An index that ends more years than this before the catches says too little of today's stock."""

Result = Literal["passed", "failed", "not run"]


@dataclass(frozen=True)
class Check:
    """The fit sets the catch only if every `required` check has passed."""

    name: str
    result: Result
    finding: str
    required: bool = True


def check(fit: Assessment, retro: Retrospective) -> tuple[Check, ...]:
    """A fit that uses no index has only the first check, which it fails."""
    if not fit.indices:
        return (Check("index", "failed", "The fit uses no index, so nothing can test it."),)
    return (
        _index(fit),
        _status(fit),
        _scale(fit),
        _runs(residuals(fit)),
        Check(
            "retrospective", _result(not retro.biased, retro.tested), retrospective_verdict(retro)
        ),
        _hindcast(hindcast(fit, retro), retro),
    )


def unmet(checks: Sequence[Check]) -> list[Check]:
    """The checks that keep the fit from setting the catch."""
    return [each for each in checks if each.required and each.result != "passed"]


def runs_verdict(every: Sequence[Residuals]) -> str:
    if failed := [each.name for each in every if each.random is False]:
        some = " Most of the indices pass." if _mostly_random(every) else ""
        return f"The runs test fails for {listed(failed)}, so the model misses a trend.{some}"
    if all(each.random is None for each in every):
        return "There are too few residuals for the runs test."
    return "The runs test finds no pattern in the residuals."


def retrospective_verdict(retro: Retrospective) -> str:
    if "B_over_Bmsy" not in retro.rho:
        return "No peel gave a sound fit, so Mohn's rho cannot be found."
    if not retro.tested:
        return f"Only {counted(len(retro.sound), 'peel')} gave a sound fit, too few to judge by."
    rho, failed = retro.rho["B_over_Bmsy"], len(retro.peels) - len(retro.sound)
    left_out = f" It leaves out {counted(failed, 'peel')} that failed." if failed else ""
    drift = f" Today's estimate may be too {'high' if rho > 0 else 'low'}." if retro.biased else ""
    low, high = (fixed(end, 2) for end in ACCEPTABLE_RHO)
    return (
        f"Mohn's rho for B/Bmsy is {fixed(rho, 2)}, {'outside' if retro.biased else 'inside'} the "
        f"usual limits of {low} to {high}.{drift}{left_out}"
    )


def hindcast_verdict(every: Sequence[Hindcast]) -> str:
    scores = {each.name: each.mase for each in every if each.mase is not None}
    if not scores:
        return "There is no forecast to score, so the model's skill is unknown."
    if poor := [name for name, mase in scores.items() if mase >= 1]:
        return f"The model forecasts {listed(poor)} no better than the last value does."
    which = "the index" if len(scores) == 1 else "each index that can be scored"
    return f"The model forecasts {which} better than the last value does."


def _result(passed: bool, ran: bool = True) -> Result:
    return "not run" if not ran else "passed" if passed else "failed"


def _index(fit: Assessment) -> Check:
    years = fit.series.years
    last = years[np.isfinite([each.index.values for each in fit.indices]).any(axis=0)][-1]
    age = years[-1] - last
    before = f", {counted(age, 'year')} before the last catch" if age else ""
    finding = f"The last index value is from {last}{before}."
    return Check("index", _result(age <= OLDEST_INDEX), finding)


def _status(fit: Assessment) -> Check:
    if count := len(fit.status_warnings):
        return Check(
            "status", "failed", f"The fit has {counted(count, 'warning')} about its status."
        )
    return Check("status", "passed", "No warning bears on the status.")


def _scale(fit: Assessment) -> Check:
    """By MSY, since the catch rests on that. K may be wide where r is, and MSY still be known."""
    msy, widest = fit.estimates["MSY"], WIDEST_RATIOS["MSY"]
    span = msy.upper / msy.lower
    finding = f"The model's interval for MSY spans a factor of {number(span)}"
    return Check("scale", _result(span <= widest), f"{finding}, and the limit is {widest}.")


def _runs(every: Sequence[Residuals]) -> Check:
    ran = any(each.random is not None for each in every)
    return Check("residuals", _result(_mostly_random(every), ran), runs_verdict(every))


def _mostly_random(every: Sequence[Residuals]) -> bool:
    """Among many indices, one is likely to fail by chance."""
    results = [each.random for each in every]
    return results.count(True) > results.count(False)


def _hindcast(every: Sequence[Hindcast], retro: Retrospective) -> Check:
    """Five forecasts are too few to reject a fit by, so this one only informs."""
    scores = [each.mase for each in every if each.mase is not None]
    result = _result(all(mase < 1 for mase in scores), bool(scores) and retro.tested)
    too_few = bool(scores) and not retro.tested
    finding = "There are too few forecasts to score." if too_few else hindcast_verdict(every)
    return Check("hindcast", result, finding, required=False)
