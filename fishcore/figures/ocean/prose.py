"""The sentences of the ocean page whose wording depends on a result: the source's part."""

import numpy as np

from fishcore.figures.markup import Markdown, math
from fishcore.studies.ocean import Study
from fishcore.studies.ocean.advice import named
from fishcore.studies.ocean.phrases import fate, mass, share, year
from fishcore.wording import capitalised, counted, fixed, listed, number, percent


def in_use(given: float | None, derived: float, unit: str = "") -> str:
    """Whether a derived input is the one that the page uses."""
    if given is None or np.isclose(given, derived, rtol=1e-9):
        return "That is the value used here."
    return f"This page uses {number(given, 5)}{unit}, as its parameter file says."


def demand_curve(study: Study) -> Markdown:
    digits, power = f"{study.fitted.demand_level:.4e}".split("e")
    rate = f"{study.fitted.demand_growth:.5f}"
    return math(rf"D(t) = {digits} \times 10^{{{int(power)}}} \, e^{{{rate}\,t}}")


def fit_quality(study: Study) -> str:
    sentences = []
    if (correlation := study.history.correlation) is not None:
        sentences.append(
            f"The logarithm of D has a correlation of {fixed(correlation, 3)} with time."
        )
    if thin := int(np.isnan(study.history.demands).sum()):
        sentences.append(f"In {counted(thin, 'year')} the stock is too thin to give a value of D.")
    if study.ocean.demand_growth != study.fitted.demand_growth:
        rate = share(study.ocean.demand_growth)
        sentences.append(f"The forecast lets it change by {rate} a year instead, as asked.")
    return " ".join(sentences) or "It does not change from year to year."


def history(study: Study) -> str:
    recorded, base = study.recorded, study.parameters.base_year
    modelled = f"With the fitted demand in place of the table, the stock in {base} is"
    if recorded.empty_year is not None:
        return (
            f"On these inputs the recorded catches could not have been taken: the stock "
            f"{fate(recorded)}, so treat all that follows with suspicion. "
            f"{modelled} {mass(study.modelled.final)}."
        )
    left = percent(recorded.final / study.ocean.carrying_capacity)
    return (
        f"The table leaves {mass(recorded.final)} in the sea in {base}, {left} of the capacity. "
        f"{modelled} {mass(study.modelled.final)}."
    )


def forecast(study: Study) -> str:
    present, path = study.parameters.present_year, study.forecast
    crisis = path.crisis_year
    ahead = ""
    if crisis is not None and crisis > present:
        ahead = f" The crisis is {counted(round(crisis - present, 1), 'year')} after {present}."
    return f"The stock is {mass(path.at(present))} in {present}. It {fate(path)}.{ahead}"


def excess(study: Study) -> str:
    gap = study.reported_removals - study.msy
    return f"{mass(abs(gap))} {'more' if gap > 0 else 'less'}"


def strongest_change(study: Study) -> str:
    runs = {
        f"{varied.title.lower()} ({label})": path
        for varied in study.sensitivities.each
        for label, path in varied.runs.items()
    }
    safe = [name for name, path in runs.items() if path.crisis_year is None]
    if len(safe) == len(runs):
        return "None of these changes leads to a crisis."
    if not safe:
        return "Every one of these runs meets a crisis."
    if study.outlook.baseline.crisis_year is None:
        unsafe = [name for name in runs if name not in safe]
        return f"A crisis comes only with the change in {listed(unsafe, 'or')}."
    return f"The crisis is averted only by the change in {listed(safe, 'or')}."


def misjudged(study: Study) -> str:
    (slow, fast), (small, large) = map(study.misjudged, ("growth_rate", "carrying_capacity"))
    by_rate, by_capacity = fast.final - slow.final, large.final - small.final
    verdict = (
        "Neither error matters more."
        if by_rate == by_capacity
        else f"The history is more sensitive to {'K' if by_capacity > by_rate else 'r'}."
    )
    return (
        f"The stock in {study.parameters.base_year} runs from {mass(slow.final)} to "
        f"{mass(fast.final)} over the range of r, and from {mass(small.final)} to "
        f"{mass(large.final)} over that of K. {verdict}"
    )


def levers(study: Study) -> str:
    now, needed = study.ocean.demand_growth, study.levers.demand_growth
    if study.outlook.in_crisis:
        return "The stock starts below the crisis line, so no lever can keep it above."
    if study.outlook.baseline.crisis_year is None:
        return "With no crisis ahead, no lever needs to move."
    cut = ""
    if needed is not None and now > 0:
        cut = f"The growth of demand would have to be cut by {percent(1 - needed / now, 1)}. "
    return f"{cut}With no bycatch at all, the stock {fate(study.levers.without_bycatch)}."


def farmed_share(study: Study) -> str:
    outlook = study.outlook
    shares = outlook.farmed_share(outlook.ocean.aquaculture(outlook.times))
    ahead = outlook.years[outlook.ocean.aquaculture(outlook.times) > outlook.landings]
    passing = (
        f"exceeds the wild catch in {year(ahead[0])}"
        if len(ahead)
        else "stays below the wild catch"
    )
    return (
        f"Unaided, aquaculture meets {percent(shares[0])} of demand in {outlook.base_year} and "
        f"{percent(shares[-1])} in {study.parameters.last_year}. It "
        f"{'first ' * bool(len(ahead))}{passing}."
    )


def oceans(study: Study) -> str:
    depleted = [it for it in study.regions if it.depleted]
    verb = "is" if len(depleted) == 1 else "are"
    opening = (
        f"{capitalised(named(depleted))} {verb} below half of capacity."
        if depleted
        else "No ocean is below half of its capacity."
    )
    futures = listed(f"the {it.title} {fate(it.unchanged(study.outlook))}" for it in study.regions)
    return (
        f"{opening} If each one's catch stays as it was in {study.parameters.base_year}, {futures}."
    )


def managed_oceans(study: Study) -> str:
    runs = ((it, it.managed(study.outlook, study.parameters.policy)) for it in study.regions)
    return "; ".join(f"the {region.title} {fate(path)}" for region, path in runs)


def quotas(study: Study) -> str:
    at_once, phased = study.plan.at_once, study.plan.phased
    peak = ""
    if at_once.years[0] < at_once.peak_year < at_once.years[-1]:
        peak = f", after a peak of {mass(at_once.stocks.max())} in {year(at_once.peak_year)}"
    return (
        f"With the quotas in force at once, the stock {fate(at_once)}{peak}. Phased in, it "
        f"{fate(phased)}; its lowest is {mass(phased.lowest)}."
    )


def catch_up(study: Study) -> str:
    if (moment := study.plan.catch_up_year) is None:
        return "The policy ends by landing no more wild fish than no policy would."
    return f"From {year(moment)} on, the policy lands more wild fish than no policy would."


def disaster(study: Study) -> str:
    disasters = study.threats.disasters
    critical, fatal = disasters.crisis_years, disasters.fatal_years
    tried = f"from {year(disasters.years[0])} to {year(disasters.years[-1])}"
    if not len(critical):
        return f"Whenever it strikes, {tried}, the stock stays above the crisis line."
    when = (
        f"Whenever it strikes, {tried}, the stock goes below the crisis line"
        if len(critical) == len(disasters.years)
        else f"We let it strike at every moment {tried}. The stock goes below the crisis line "
        f"only if it strikes {_span(critical[0], critical[-1])}"
    )
    end = study.parameters.last_year
    if not len(fatal):
        return f"{when}, and in every case it is back above it by {end}."
    runs = "every run" if len(fatal) == len(disasters.years) else counted(len(fatal), "run")
    return f"{when}, and in {runs} it is still below it in {end}."


def _span(first: float, last: float) -> str:
    return (
        f"in {year(first)}" if year(first) == year(last) else f"from {year(first)} to {year(last)}"
    )
