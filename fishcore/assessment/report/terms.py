"""How the report names an assessment's quantities, and says what its checks found."""

from collections import Counter
from collections.abc import Sequence

from fishcore.assessment.batch import Summary
from fishcore.assessment.calibration import LogT
from fishcore.assessment.checks import hindcast_verdict as hindcast_verdict
from fishcore.assessment.checks import retrospective_verdict as retrospective_verdict
from fishcore.assessment.checks import runs_verdict as runs_verdict
from fishcore.assessment.options import AUTO
from fishcore.assessment.production import MODELS
from fishcore.assessment.results import Assessment, Estimate
from fishcore.formatting import counted, listed, number, percent, some, with_interval
from fishcore.inputs.priors import DEPLETIONS
from fishcore.inputs.series import Series

_SYMBOLS = {"shape": "p", "process_sd": "process error"}

_MOSTLY_ASSUMED = 0.7
_OUTCOMES = {
    "ok": "fitted cleanly",
    "warning": "fitted with a warning",
    "failed": "could not be assessed",
}

CAUTION = (
    "A warning that K or MSY is uncertain leaves the status standing, and any other puts it in "
    "doubt. A catch-only fit always warns: it is largely assumed."
)


def symbol(name: str) -> str:
    """An estimate's name as a reader knows it: B/Bmsy for `B_over_Bmsy`."""
    return _SYMBOLS.get(name, name.replace("_over_", "/"))


def mass_unit(series: Series) -> str:
    return series.unit or "catch units"


def unit_of(name: str, series: Series) -> str:
    mass = mass_unit(series)
    units = {"K": mass, "Bmsy": mass, "MSY": f"{mass} a year", "r": "per year", "Fmsy": "per year"}
    return units.get(name, "")


def interval(estimate: Estimate | LogT) -> str:
    return f"{number(estimate.lower)} to {number(estimate.upper)}"


def ranged(found: Estimate | LogT | None) -> str:
    return with_interval(found.value, found.lower, found.upper, 2) if found else ""


def verdict(summary: Summary) -> str:
    """A stock's fit in a word, telling a warning about its scale from one about its status."""
    if summary.status != "warning":
        return summary.status
    return "warning" if summary.doubtful else "scale warning"


def advised(summary: Summary) -> str:
    catch = summary.advice.next_catch if summary.advice else None
    return "" if catch is None else number(catch)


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


def model_phrase(model: str) -> str:
    """Such as "the Fox model"."""
    if model == AUTO:
        return "the method's usual model"
    return f"the {MODELS[model]} model"


def first_depletion(fit: Assessment) -> str:
    """The question that a user can most usefully answer, unless it has been answered."""
    if not any(p.key == "initial_depletion" and p.source != "given" for p in fit.priors):
        return ""
    words = listed(
        (
            f"{word} ({percent(low)} to {percent(high)} left)"
            for word, (low, high) in DEPLETIONS.items()
        ),
        "or",
    )
    return (
        f"How far had this stock been fished down by {fit.series.years[0]}? The fit had to guess. "
        f"If you know, give --initial-depletion as {words}."
    )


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
