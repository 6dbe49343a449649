"""The study's findings and the sentences of its page, each worded to follow its numbers."""

from fishcore.dynamics.assumptions import otherwise
from fishcore.formatting import (
    capitalised,
    chance,
    counted,
    listed,
    number,
    percent,
    roughly,
    share,
)
from fishcore.studies import Findings, TippingPoint, recorded
from fishcore.studies.chinook.model import Rules, Run, Stock
from fishcore.studies.chinook.robustness import (
    LOWEST,
    TAKEN_AS_CAPACITY,
    TAKEN_AS_THRESHOLD,
    Results,
    RiskCurve,
    as_multiplier,
)

TITLE = "Chinook salmon"
SOURCE = "From *Modeling of a Fish Population and the Effects of Overfishing*, by @steinworth2010."

LAST_FISH = 1.0
"""The model never reaches zero, so a stock counts as extinct below this."""


def findings(study: Results) -> Findings:
    risk, stock = study.risk, study.salmon
    return Findings(
        headline=(
            "The rate of fishing, or effort, that gives the largest lasting catch is only "
            f"{share(stock.margin, 1)} below the one that wipes the salmon out. In the model they "
            f"can yield {number(stock.msy)} fish a year, at an effort of "
            f"{number(stock.msy_effort)} per year."
        ),
        verdict=_verdict(risk),
        source_advice=_source_advice(stock, risk.start),
        added_advice=(*_risk_advice(risk), *_data_advice(stock)),
        values=_values(risk, study.salmon_historical),
    )


def tipping_point(study: Results) -> TippingPoint:
    lever, stock = "The best effort (per year)", study.salmon
    return TippingPoint(
        "the salmon", lever, stock.msy_effort, stock.fold_effort, "The stock dies out"
    )


def _verdict(risk: RiskCurve) -> str:
    constant, worst = risk.at_msy.risk.value, risk.range.high
    if risk.safe_effort is None:
        return (
            "With bad years and wrong inputs the salmon are at risk even unfished: they collapse "
            f"in {chance(risk.by_effort.risk.value[0])} of our runs."
        )
    if constant <= risk.settings.tolerance:
        return (
            "That effort stands up to the bad years and errors that we assume: the salmon collapse "
            f"in {chance(constant)} of our runs, or {chance(worst.at_msy.risk.value)} if those are "
            "twice as large."
        )
    return (
        "Held constant through bad years and with wrong inputs, that effort is too risky: the "
        f"salmon collapse in {chance(constant)} of our runs. With the paper's yearly count and "
        f"closure the risk is {chance(risk.under_rules.risk.value)}, or "
        f"{chance(worst.under_rules.risk.value)} if the uncertainty is twice what we assume."
    )


def _source_advice(stock: Stock, census: float) -> tuple[str, ...]:
    rules = Rules(stock)
    today = rules.effort(census)
    return (
        "Before setting any effort, measure the growth rate, the threshold, the carrying capacity "
        "and the present stock.",
        f"Keep the fishery closed while the stock is at or below {number(stock.msy_threshold)} "
        f"fish, and otherwise fish at no more than {number(stock.msy_effort)} per year. At "
        f"{number(census)} fish, by this rule the fishery "
        f"{'may open' if today else 'stays closed'}.",
        "Count the stock at least once a year, so that fishing stops well before it falls to the "
        f"natural threshold of {number(stock.law.threshold)} fish.",
        f"Keep any short boost below an effort of {number(stock.fold_effort)} per year, count "
        f"monthly while it lasts, and end it well before the stock falls to "
        f"{number(stock.fold_stock)} fish.",
    )


def _risk_advice(risk: RiskCurve) -> list[str]:
    advised, tolerance = risk.advised_efforts.middle, share(risk.settings.tolerance)
    if advised is None:
        return [
            "Do not fish, whatever the source's rule allows: even with no effort the risk of "
            f"collapse is {chance(risk.by_effort.risk.value[0])}, above the acceptable {tolerance}."
        ]
    if risk.at_msy.risk.value <= risk.settings.tolerance:
        effort = (
            f"Under the uncertainty that we assume, a constant effort of {number(advised)} per "
            f"year keeps the risk of collapse within {tolerance}, and more would gain next to "
            "nothing."
        )
    else:
        effort = (
            f"If effort cannot follow the census, hold it to {number(advised)} per year. That "
            f"keeps the risk of collapse within {tolerance}, and catches about "
            f"{roughly(risk.at(advised).mean_yield.value)} fish a year."
        )
    return [f"{effort} {otherwise(risk.advised_efforts)}", _closure_advice(risk)]


def _closure_advice(risk: RiskCurve) -> str:
    ruled, constant = risk.under_rules.risk, risk.at_msy.risk
    tolerance = risk.settings.tolerance
    if ruled.value > tolerance:
        return (
            "Do not take the source's effort even with its yearly census and closure: the risk is "
            f"then {chance(ruled.value)}, still above the acceptable {share(tolerance)}."
        )
    if constant.value <= tolerance:
        return "Keep the yearly census and closure all the same, in case the inputs are wrong."
    worst = risk.range.high.under_rules.risk.value
    return (
        "Never take the source's effort without its yearly census and closure. They cut the risk "
        f"from {chance(constant.value)} to {chance(ruled.value)}, within the acceptable "
        f"{share(tolerance)}. With twice the noise and errors they are "
        f"{'still' if worst <= tolerance else 'not'} enough: the risk is {chance(worst)}."
    )


def _data_advice(stock: Stock) -> list[str]:
    advice = []
    if slower := as_multiplier(stock):
        advice.append(
            f"Find out what the growth rate of {number(stock.law.rate)} measures. If it is a "
            f"yearly multiplier, the best effort is {number(slower.msy_effort)} per year and the "
            f"yield {number(slower.msy)} fish a year."
        )
    if LOWEST.spawners < stock.law.threshold:
        advice.append(
            f"Do not treat {number(stock.law.threshold)} fish as a measured threshold: in "
            f"NOAA's series of 2022 the run falls to {number(LOWEST.spawners)} spawners in "
            f"{LOWEST.year}, and recovers."
        )
    return advice


def _values(risk: RiskCurve, historical: Run) -> dict[str, object]:
    stock, slower = risk.stock, as_multiplier(risk.stock)
    return {
        "msy_effort": stock.msy_effort,
        "msy": stock.msy,
        "msy_stock": stock.msy_stock,
        "msy_threshold": stock.msy_threshold,
        "semi_stable_effort": stock.fold_effort,
        "semi_stable_stock": stock.fold_stock,
        "semi_stable_yield": stock.fold_yield,
        "effort_margin": stock.margin,
        "historical_years_to_threshold": historical.years_until(stock.law.threshold),
        "historical_years_to_extinction": historical.years_until(LAST_FISH),
        **recorded("risk_at_msy_effort", risk.at_msy.risk),
        **recorded("risk_under_rules", risk.under_rules.risk),
        **recorded("safe_effort", risk.safe_effort),
        "advised_effort": vars(risk.advised_efforts),
        "msy_effort_if_multiplier": slower.msy_effort if slower else None,
        "msy_if_multiplier": slower.msy if slower else None,
    }


def fates(run: Run) -> str:
    """Where each start of a run leads."""
    groups: dict[str, list[str]] = {}
    for start, end in zip(run.starts, run.destinations, strict=True):
        verb = "stays" if start == end else "settles"
        fate = f"{verb} at {number(end)}" if end or not start else "dies out"
        groups.setdefault(fate, []).append(number(start))
    clauses = (
        f"from {listed(starts, 'or')} fish {'it' if position else 'the stock'} {fate}"
        for position, (fate, starts) in enumerate(groups.items())
    )
    return capitalised("; ".join(clauses)) + "."


def equilibria(run: Run) -> str:
    """What a run's effort does to the two equilibria."""
    effort = f"An effort of {number(run.effort)} per year"
    match [number(point.stock) for point in run.equilibria[1:]]:
        case [low, high]:
            return f"{effort} puts the threshold at {low} fish and the stable stock at {high}."
        case [middle]:
            return f"{effort} merges the threshold and the stable stock at {middle} fish."
    return f"{effort} leaves no equilibrium but zero."


def history(study: Results) -> str:
    run, stock = study.salmon_historical, study.salmon
    lead = f"The earliest recorded effort, {number(run.effort)} per year,"
    to_threshold, to_last = run.years_until(stock.law.threshold), run.years_until(LAST_FISH)
    if to_threshold is None or to_last is None:
        return f"{lead} is no more than the semi-stable effort. {fates(run)}"
    return (
        f"{lead} would take a stock at its carrying capacity to the natural threshold in "
        f"{counted(to_threshold, 'year')}, after which no closure could save it, and to its last "
        f"fish in {counted(to_last, 'year')}."
    )


def cushion(study: Results) -> str:
    stock = study.salmon
    return (
        f"Unfished, the salmon survive the loss of up to "
        f"{percent(1 - stock.law.threshold / stock.law.carrying_capacity)} of their number. At the "
        f"best effort, a loss of {percent(1 - stock.msy_threshold / stock.msy_stock)} starts a "
        "decline that only less fishing can stop."
    )


def safe_effort(study: Results) -> str:
    risk = study.risk
    tolerance, advised = share(risk.settings.tolerance), risk.advised_efforts
    lead = f"At the best effort, held constant, the risk is {chance(risk.at_msy.risk.value)}."
    if advised.middle is None:
        return f"{lead} No effort keeps it within {tolerance}, not even none."
    return (
        f"{lead} It is within {tolerance} at an effort of about {number(advised.middle)} per "
        f"year. {otherwise(advised)}"
    )


def multiplier(study: Results) -> str:
    stock, slower = study.salmon, as_multiplier(study.salmon)
    rate = number(stock.law.rate)
    if slower is None:
        return f"As a multiplier, {rate} would mean no growth at all, and so no yield."
    return (
        f"If it is, r would be ln {rate} = {number(slower.law.rate)}. Every effort and yield is "
        f"proportional to r, so all would be {number(stock.law.rate / slower.law.rate, 2)} times "
        f"too high, and the largest sustainable yield would be {number(slower.msy)} fish a year."
    )


def against_counts(study: Results) -> str:
    """The source's T beside the later series, and then the threshold in use if it is another."""
    lowest, theirs = number(LOWEST.spawners), TAKEN_AS_THRESHOLD.spawners
    text = (
        f"In that series only {lowest} spawners came back in {LOWEST.year}, which is "
        f"{percent(LOWEST.spawners / theirs)} of the source's T. In the model such a stock is "
        f"doomed, yet by {TAKEN_AS_CAPACITY.year} there were {number(TAKEN_AS_CAPACITY.spawners)}."
    )
    if (threshold := study.salmon.law.threshold) == theirs:
        return text
    if threshold > LOWEST.spawners:
        return f"{text} The run also came back from below this page's T of {number(threshold)}."
    return f"{text} This page's T is {number(threshold)}, and no count has tested one so low."
