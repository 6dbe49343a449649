"""The sentences of the Chinook page whose wording depends on a result."""

from fishcore.studies.chances import chance, estimated, share
from fishcore.studies.chinook import Study, counts
from fishcore.studies.chinook.conclusions import LAST_FISH
from fishcore.studies.chinook.runs import Run
from fishcore.studies.chinook.stress import as_multiplier
from fishcore.wording import capitalised, counted, listed, number, percent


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


def history(study: Study) -> str:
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


def cushion(study: Study) -> str:
    stock = study.salmon
    return (
        f"Unfished, the salmon survive the loss of up to "
        f"{percent(1 - stock.law.threshold / stock.law.carrying_capacity)} of their number. At the "
        f"best effort, a loss of {percent(1 - stock.msy_threshold / stock.msy_stock)} starts a "
        "decline that only less fishing can stop."
    )


def safe_effort(study: Study) -> str:
    risk = study.risk
    tolerance, safe = share(risk.settings.tolerance), risk.safe_effort
    lead = f"At the best effort the risk is {chance(risk.at_msy.risk)}."
    if safe is None:
        return f"{lead} No effort keeps it under {tolerance}, not even none."
    if safe.value >= study.salmon.fold_effort:
        return f"{lead} It stays within {tolerance} at every effort up to the fold."
    return (
        f"{lead} The largest constant effort that keeps it under {tolerance} is "
        f"{estimated(safe)} per year, or {percent(safe.value / study.salmon.msy_effort)} of the "
        "best effort."
    )


def multiplier(study: Study) -> str:
    stock, slower = study.salmon, as_multiplier(study.salmon)
    rate = number(stock.law.rate)
    if slower is None:
        return f"As a multiplier, {rate} would mean no growth at all, and so no yield."
    return (
        f"If it is, r would be ln {rate} = {number(slower.law.rate)}. Every effort and yield is "
        f"proportional to r, so all would be {number(stock.law.rate / slower.law.rate, 2)} times "
        f"too high, and the largest sustainable yield would be {number(slower.msy)} fish a year."
    )


def against_counts(study: Study) -> str:
    law, lowest, highest = study.salmon.law, counts.LOWEST, counts.HIGHEST
    low = f"Only {number(lowest.spawners)} spawners came back in {lowest.year}"
    if lowest.spawners < law.threshold:
        low += (
            f", which is {percent(lowest.spawners / law.threshold)} of T. In the model such a "
            f"stock is doomed, yet by {counts.TAKEN_AS_CAPACITY.year} there were "
            f"{number(counts.TAKEN_AS_CAPACITY.spawners)}. So T is not a threshold in the model's "
            "sense, at least for a single year's spawners."
        )
    else:
        low += f", but no count has tested a threshold as low as {number(law.threshold)}."
    side = "above" if highest.spawners > law.carrying_capacity else "not above"
    return f"{low} The highest count, {number(highest.spawners)} in {highest.year}, is {side} K."
