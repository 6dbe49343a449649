"""How the report names an assessment's quantities, and says what its checks found."""

from collections import Counter
from collections.abc import Sequence

from fishcore.assessment.batch import Summary
from fishcore.assessment.diagnostics import Residuals
from fishcore.assessment.results import Assessment, Estimate
from fishcore.assessment.retrospective import ACCEPTABLE_RHO, Hindcast, Retrospective
from fishcore.formatting import counted, fixed, listed, number, percent, some
from fishcore.inputs.series import Series

_SYMBOLS = {"shape": "p", "process_sd": "process error"}

_MOSTLY_ASSUMED = 0.7
_OUTCOMES = {
    "ok": "fitted cleanly",
    "warning": "fitted with a warning",
    "failed": "could not be assessed",
}

CAUTION = "Do not rely on a fit that warns. A catch-only fit always does: it is largely assumed."


def symbol(name: str) -> str:
    """An estimate's name as a reader knows it: B/Bmsy for `B_over_Bmsy`."""
    return _SYMBOLS.get(name, name.replace("_over_", "/"))


def mass_unit(series: Series) -> str:
    return series.unit or "catch units"


def unit_of(name: str, series: Series) -> str:
    mass = mass_unit(series)
    units = {"K": mass, "Bmsy": mass, "MSY": f"{mass} a year", "r": "per year", "Fmsy": "per year"}
    return units.get(name, "")


def interval(estimate: Estimate) -> str:
    return f"{number(estimate.lower)} to {number(estimate.upper)}"


def period(series: Series) -> str:
    first, last = series.years[0], series.years[-1]
    return f"{first}–{last}" if last > first else str(first)


def filled(series: Series) -> str:
    """Which catches are not records, if any."""
    if not series.filled_years:
        return ""
    return (
        f"No catch was recorded for {some(map(str, series.filled_years))}. It was filled in, as "
        "asked, and the assessment takes it as exact."
    )


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def runs_verdict(every: Sequence[Residuals]) -> str:
    if failed := [each.name for each in every if each.random is False]:
        return f"The runs test fails for {listed(failed)}, so the intervals may be too narrow."
    if all(each.random is None for each in every):
        return "There are too few residuals for the runs test."
    return "The runs test finds no pattern in the residuals."


def retrospective_verdict(retro: Retrospective) -> str:
    if "B_over_Bmsy" not in retro.rho:
        return "No peel gave a sound fit, so Mohn's rho cannot be found."
    failed = len(retro.peels) - len(retro.sound)
    left_out = f" It leaves out {counted(failed, 'peel')} that failed." if failed else ""
    low, high = (fixed(end, 2) for end in ACCEPTABLE_RHO)
    return (
        f"Mohn's rho for B/Bmsy is {fixed(retro.rho['B_over_Bmsy'], 2)}, "
        f"{'outside' if retro.biased else 'inside'} the usual limits of {low} to {high}.{left_out}"
    )


def hindcast_verdict(every: Sequence[Hindcast]) -> str:
    scores = {each.name: each.mase for each in every if each.mase is not None}
    if not scores:
        return "There is no forecast to score, so the model's skill is unknown."
    if poor := [name for name, mase in scores.items() if mase >= 1]:
        return f"The model forecasts {listed(poor)} no better than the last value does."
    which = "the index" if len(scores) == 1 else "each index that can be scored"
    return f"The model forecasts {which} better than the last value does."


def assumption(fit: Assessment) -> str:
    """Which estimates the data hardly narrowed."""
    kept = [name for name, share in fit.assumed.items() if share >= _MOSTLY_ASSUMED]
    if not kept:
        return (
            f"The data narrowed every interval to under {percent(_MOSTLY_ASSUMED)} of its prior's."
        )
    verb, whose = ("are", "each") if len(kept) > 1 else ("is", "its")
    least = percent(min(fit.assumed[name] for name in kept))
    return (
        f"Here {listed(map(symbol, kept))} {verb} mostly assumption: after the data, {whose} "
        f"interval is still at least {least} as wide as its prior's."
    )


def tally(summaries: Sequence[Summary]) -> str:
    counts = Counter(summary.status for summary in summaries)
    parts = (f"{counts[status]} {words}" for status, words in _OUTCOMES.items() if counts[status])
    return f"Of {counted(len(summaries), 'stock')}, {listed(parts)}."
