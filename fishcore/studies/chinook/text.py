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
from fishcore.studies.chinook.hatchery import Hatchery
from fishcore.studies.chinook.model import Rules, Run, Stock
from fishcore.studies.chinook.robustness import (
    LOWEST,
    TAKEN_AS_CAPACITY,
    TAKEN_AS_THRESHOLD,
    Results,
    Situation,
    as_multiplier,
)

TITLE = "Chinook salmon"
SOURCE = (
    "From *Modeling of a Fish Population and the Effects of Overfishing*, a group project for a "
    "mathematics course, by @steinworth2010."
)

LAST_FISH = 1.0
"""The model never reaches zero, so a stock counts as extinct below this."""


def findings(study: Results) -> Findings:
    risk, stock = study.risk, study.salmon
    return Findings(
        headline=(
            "The rate of fishing, or effort, that gives the largest lasting catch is "
            f"{share(stock.margin, 1)} below the one that wipes the salmon out. In the model they "
            f"can yield {number(stock.msy)} fish a year, at an effort of "
            f"{number(stock.msy_effort)} per year."
        ),
        verdict=_verdict(study),
        source_advice=_source_advice(stock, risk.start),
        added_advice=(*_risk_advice(study), _hatchery_advice(study.hatchery), *_data_advice(stock)),
        values=_values(study),
    )


def tipping_point(study: Results) -> TippingPoint:
    lever, stock = "The best effort (per year)", study.salmon
    low = study.situation in (Situation.DOOMED, Situation.DEPLETED)
    fatal = study.risk.holding_effort if low else stock.fold_effort
    return TippingPoint("the salmon", lever, stock.msy_effort, fatal, "The stock dies out")


def _verdict(study: Results) -> str:
    risk, stock, start = study.risk, study.salmon, number(study.risk.start)
    constant, ruled = chance(risk.at_msy.risk.value), chance(risk.under_rules.risk.value)
    rule = f"The paper's yearly count and closure, if acted on at once, leave a risk of {ruled}."
    match study.situation:
        case Situation.DOOMED:
            return (
                f"That catch is out of reach: {start} fish are not above the threshold of "
                f"{number(stock.law.threshold)}, so the stock cannot grow even unfished."
            )
        case Situation.UNSAFE:
            return (
                "With bad years and wrong inputs the salmon are at risk even unfished: they "
                f"collapse in {chance(risk.by_effort.risk.value[0])} of our runs."
            )
        case Situation.DEPLETED:
            return (
                f"From {start} fish that effort runs the stock down with no bad luck at all, since "
                f"it needs more than {number(stock.msy_threshold)}. {rule}"
            )
        case Situation.RISKY:
            return (
                "Held constant through bad years and with wrong inputs, that effort is too risky: "
                f"the salmon collapse in {constant} of our runs. {rule}"
            )
        case Situation.SAFE:
            return (
                "That effort stands up to the bad years and errors that we assume: the salmon "
                f"collapse in {constant} of our runs, or "
                f"{chance(risk.range.high.at_msy.risk.value)} if those are twice as large."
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
        "Count the stock at least once a year. The aim is to stop fishing well above the natural "
        f"threshold of {number(stock.law.threshold)} fish.",
        f"Keep any short boost below an effort of {number(stock.fold_effort)} per year, count "
        f"monthly while it lasts, and end it well before the stock falls to "
        f"{number(stock.fold_stock)} fish.",
    )


def _risk_advice(study: Results) -> list[str]:
    risk = study.risk
    advised, tolerance = risk.advised_efforts.middle, share(risk.settings.tolerance)
    if study.situation is Situation.DOOMED:
        return ["Do not fish. A closure is not enough either: the stock needs fish added to it."]
    if advised is None:
        return [
            "Do not fish, whatever the source's rule allows: even with no effort the risk of "
            f"collapse is {chance(risk.by_effort.risk.value[0])}, above the acceptable {tolerance}."
        ]
    if study.situation is Situation.SAFE:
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
    return [f"{effort} {otherwise(risk.advised_efforts)}", _closure_advice(study)]


def _closure_advice(study: Results) -> str:
    risk = study.risk
    ruled, tolerance = risk.under_rules.risk.value, risk.settings.tolerance
    if ruled > tolerance:
        return (
            "Do not take the source's effort even with its yearly census and closure: the risk is "
            f"then {chance(ruled)}, above the acceptable {share(tolerance)}."
        )
    if study.situation is Situation.SAFE:
        return "Keep the yearly census and closure all the same, in case the inputs are wrong."
    worst = risk.range.high.under_rules.risk.value
    return (
        "Never take the source's effort without its yearly census and closure, and act on each "
        f"count at once. The risk is then {chance(ruled)}, within the acceptable "
        f"{share(tolerance)}. With twice the noise and errors they are "
        f"{'still' if worst <= tolerance else 'not'} enough: the risk is {chance(worst)}."
    )


def _hatchery_advice(hatchery: Hatchery) -> str:
    rescue = (
        "A hatchery removes the unfished stock's threshold if it adds more than "
        f"{number(hatchery.rescuing_supply)} fish a year."
    )
    if hatchery.stock_after_closing:
        most = number(hatchery.dependent_supply)
        return f"{rescue} Above {most}, the best effort lasts only while the hatchery runs."
    return (
        f"{rescue} If you fish on a supply of {number(hatchery.supply)}, cut the effort back to "
        f"{number(hatchery.stock.msy_effort)} per year before the hatchery closes."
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


def _values(study: Results) -> dict[str, object]:
    risk, historical, hatchery = study.risk, study.salmon_historical, study.hatchery
    stock, slower = risk.stock, as_multiplier(risk.stock)
    return {
        "situation": study.situation,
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
        "hatchery_supply_removing_threshold": hatchery.rescuing_supply,
        "hatchery_supply_of_dependence": hatchery.dependent_supply,
        "hatchery_msy": hatchery.msy,
        "hatchery_msy_effort": hatchery.msy_effort,
        "hatchery_collapse_effort": hatchery.fold and hatchery.fold.lever,
        "stock_after_hatchery_closes": hatchery.stock_after_closing,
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
        f"Unfished and at capacity, the salmon survive the loss of up to "
        f"{percent(1 - stock.law.threshold / stock.law.carrying_capacity)} of their number. At the "
        f"best effort, a loss of {percent(1 - stock.msy_threshold / stock.msy_stock)} starts a "
        "decline that only less fishing can stop."
    )


def safe_effort(study: Results) -> str:
    risk = study.risk
    tolerance, advised = share(risk.settings.tolerance), risk.advised_efforts
    lead = f"At the best effort, held constant, the risk is {chance(risk.at_msy.risk.value)}."
    if study.situation is Situation.DOOMED:
        return f"{lead} Any run that lasts had more fish than were counted. No effort is safe."
    if advised.middle is None:
        return f"{lead} No effort is safe, not even none."
    return (
        f"{lead} It is within {tolerance} at an effort of about {number(advised.middle)} per "
        f"year. {otherwise(advised)}"
    )


def hatchery(study: Results) -> str:
    """What the hatchery does to the best effort and to the collapse."""
    fed, wild = study.hatchery, study.salmon
    best = (
        f"With {number(fed.supply)} fish a year, the best effort is {number(fed.msy_effort)} per "
        f"year, against {number(wild.msy_effort)} with none, and yields {number(fed.msy)} fish."
    )
    if fed.fold is None or fed.collapsed_stock is None:
        return f"{best} So many are added that no effort brings a sudden fall."
    return (
        f"{best} The tipping point is at an effort of {number(fed.fold.lever)}, against "
        f"{number(wild.fold_effort)}. There the stock drops from {number(fed.fold.stock)} fish to "
        f"{number(round(fed.collapsed_stock))}."
    )


def closing(study: Results) -> str:
    """What becomes of the stock if the hatchery closes and the effort stays."""
    fed = study.hatchery
    left = fed.stock_after_closing
    return (
        f"The wild stock {f'settles at {number(left)} fish' if left else 'dies out'} if the "
        "hatchery closes and that best effort goes on. It can bear the best effort of a supply of "
        f"up to {number(fed.dependent_supply)} fish a year."
    )


def multiplier(study: Results) -> str:
    stock, slower = study.salmon, as_multiplier(study.salmon)
    rate = number(stock.law.rate)
    if slower is None:
        return f"As a multiplier, {rate} would mean no growth at all, and so no yield."
    return (
        f"If it is, the source's r would be ln {rate} = {number(slower.law.rate)}. Every effort "
        "and yield is proportional to r, so all of the source's would be "
        f"{number(stock.law.rate / slower.law.rate, 2)} times too high, and its largest "
        f"sustainable yield would be {number(slower.msy)} fish a year."
    )


def against_counts(study: Results) -> str:
    """The source's T beside the later series, and then the threshold in use if it is another."""
    lowest, theirs = number(LOWEST.spawners), TAKEN_AS_THRESHOLD.spawners
    text = (
        f"In that series only {lowest} spawners came back in {LOWEST.year}, which is "
        f"{percent(LOWEST.spawners / theirs)} of the source's T. In its model such a stock is "
        f"doomed, yet by {TAKEN_AS_CAPACITY.year} there were {number(TAKEN_AS_CAPACITY.spawners)}."
    )
    if (threshold := study.salmon.law.threshold) == theirs:
        return text
    if threshold > LOWEST.spawners:
        return f"{text} The run also came back from below this page's T of {number(threshold)}."
    return f"{text} This page's T is {number(threshold)}, and no count has tested one so low."
