"""How the report names an assessment's quantities, and says how far to trust them."""

from fishcore.assessment.calibration import LogT
from fishcore.assessment.learnt import Record
from fishcore.assessment.options import AUTO
from fishcore.assessment.production import MODELS
from fishcore.assessment.results import Assessment, Estimate
from fishcore.assessment.verdict import LEAST_RIGHT
from fishcore.formatting import listed, number, percent, some, with_interval
from fishcore.inputs.series import Series

_SYMBOLS = {"shape": "p", "process_sd": "process error"}

_MOSTLY_ASSUMED = 0.7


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


def ranged(estimate: Estimate | LogT | None) -> str:
    return with_interval(estimate.value, estimate.lower, estimate.upper, 2) if estimate else ""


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


def model_phrase(model: str) -> str:
    """Such as "the Fox model"."""
    if model == AUTO:
        return "the method's usual model"
    return f"the {MODELS[model]} model"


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


def calls_record(record: Record, fits: str = "such fits") -> str:
    """How often one kind of fit has said whether a real stock was overfished, and been right."""
    calls = record.calls["B_over_Bmsy"]
    if not calls.proven:
        return (
            f"On real stocks with real indices, {fits} have not shown that they can tell an "
            f"overfished stock {percent(LEAST_RIGHT)} of the time, so they give no verdict."
        )
    return (
        f"Of {calls.stocks} real stocks with real indices, {fits} called {calls.likely or 'none'} "
        f"overfished and {calls.made - calls.likely} not, and were right for {calls.right}."
    )
