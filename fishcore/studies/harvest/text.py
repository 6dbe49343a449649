"""The study's findings and the sentences of its page, each worded to follow its numbers."""

from fishcore.dynamics.assumptions import otherwise, spelt
from fishcore.formatting import chance, counted, listed, number, percent, share
from fishcore.studies import Findings, TippingPoint, recorded
from fishcore.studies.harvest.model import Shock
from fishcore.studies.harvest.robustness import Choice, Frontier, Results, Situation

TITLE = "Effort against quota"
SOURCE = "From an untitled lab report on constant effort and constant yield [@harvestlab]."


def findings(study: Results) -> Findings:
    return Findings(
        headline=_headline(study),
        verdict=_verdict(study),
        source_advice=_source_advice(study),
        added_advice=_added_advice(study),
        values=_values(study),
    )


def tipping_point(study: Results) -> TippingPoint:
    lever, quota = "An illustrative quota (tonnes a year)", study.parameters.quota
    bearable = study.stock.bearable_quota(study.parameters.initial_stock)
    return TippingPoint("the quota", lever, quota, bearable, "The stock dies out")


def _headline(study: Results) -> str:
    shock, wanted = study.shock, number(study.parameters.quota)
    same = (
        "Fixing how hard the fleet fishes and fixing its catch by a quota give the same largest "
        f"lasting yield, {number(shock.stock.msy)} tonnes a year for our illustrative stock."
    )
    match study.situation:
        case Situation.UNFISHED:
            return f"{same} With no catch taken, the stock recovers from any loss."
        case Situation.EXCESSIVE:
            return f"{same} A quota of {wanted} is more than that, and exhausts the stock."
        case Situation.DEPLETED:
            return (
                f"{same} But a quota of {wanted} needs over {number(shock.tipping_stock)} tonnes "
                f"of fish, and exhausts this stock of {number(study.parameters.initial_stock)}."
            )
        case Situation.SUSTAINED:
            loss = shock.bearable_loss
            fatal = f"a loss of over {percent(loss)}" if loss else "any loss"
            return (
                f"{same} But only a fixed effort survives every sudden loss of fish: once the "
                f"stock has settled under a quota of {wanted}, {fatal} is fatal."
            )


def _ranked(study: Results) -> list[tuple[Frontier, Choice]]:
    """The strategies that have an acceptable setting, the highest yield first."""
    safe = [(frontier, frontier.best) for frontier in study.frontiers if frontier.best]
    return sorted(safe, key=lambda pair: -pair[1].mean_yield.value)


def _verdict(study: Results) -> str:
    parameters, frontiers = study.parameters, study.frontiers
    effort, quota = (it.textbook.risk for it in frontiers[:2])
    start, capacity = parameters.initial_stock, parameters.carrying_capacity
    if start < parameters.collapse_level * capacity:
        return f"At {number(start)} tonnes the stock counts as collapsed before any fishing."
    if not _ranked(study):
        return (
            "With bad years and wrong inputs this stock is at risk even unfished: it collapses in "
            f"{chance(frontiers[0].choices[0].risk.value)} of our runs."
        )
    lead = "Bad years and wrong inputs break the tie"
    if parameters.collapse_level >= 0.5:
        lead = "The largest yield needs half the capacity, which here counts as a collapse"
    elif start < capacity / 2:
        lead = "The tie needs a stock of at least half the capacity, and this one starts lower"
    elif abs(quota.value - effort.value) <= 2 * (quota.error + effort.error):
        lead = "At their peaks, the bad years and errors that we assume do not tell the two apart"
    return (
        f"{lead}. Set for the largest yield, a quota collapses the stock within "
        f"{counted(parameters.risk.horizon, 'year')} in {chance(quota.value)} of our runs, and a "
        f"fixed effort in {chance(effort.value)}."
    )


def _source_advice(study: Results) -> tuple[str, ...]:
    stock = study.stock
    return (
        f"Under constant effort, stay below {number(stock.law.rate)} per year. An effort of "
        f"{number(stock.msy_effort)} gives the largest sustainable yield, {number(stock.msy)} "
        "tonnes a year.",
        f"Under a quota, stay below {number(stock.msy)} tonnes a year, and keep the stock above "
        f"the lower equilibrium. {_quota_outcome(study)}",
        f"Treat a stock below {number(stock.law.msy_stock)} tonnes, half the carrying capacity, "
        "as overexploited.",
    )


def _quota_outcome(study: Results) -> str:
    stock, quota, start = study.stock, study.parameters.quota, study.parameters.initial_stock
    years = stock.years_to_extinction(quota, start)
    if start == 0:
        return "This stock starts with no fish."
    if years is not None:
        return (
            f"A quota of {number(quota)} exhausts a stock of {number(start)} tonnes in "
            f"{counted(years, 'year')}."
        )
    lower = stock.quota_equilibria(quota)[0].stock
    return f"For a quota of {number(quota)} that is {number(lower)} tonnes."


def _added_advice(study: Results) -> tuple[str, ...]:
    tolerance, quota = share(study.parameters.risk.tolerance), study.frontiers[1]
    if quota.best is None:
        return (
            "Do not fish: with no catch at all the risk of collapse is "
            f"{chance(quota.choices[0].risk.value)}, above the acceptable {tolerance}.",
        )
    (leader, top), *others = _ranked(study)
    rivals = [
        frontier.name
        for frontier, best in others
        if top.mean_yield.value - best.mean_yield.value
        <= 2 * (top.mean_yield.error + best.mean_yield.error)
    ]
    tie = f" Its yield and that of {listed(rivals, 'or')} are too close to separate."
    most = (
        f"For the most fish at a risk of at most {tolerance}, use {leader.name} at "
        f"{spelt(leader.advised.middle)} {leader.unit}. {otherwise(leader.advised)}"
    )
    fixed = (
        "If the catch must be fixed in advance, set it at no more than "
        f"{spelt(quota.advised.middle)} tonnes a year. {otherwise(quota.advised)}"
    )
    return (most + tie * bool(rivals), *[fixed] * (leader is not quota))


def _values(study: Results) -> dict[str, object]:
    stock, quota, start = study.stock, study.parameters.quota, study.parameters.initial_stock
    held = [point.stock for point in stock.quota_equilibria(quota)]
    values: dict[str, object] = {
        "situation": study.situation,
        "msy": stock.msy,
        "msy_effort": stock.msy_effort,
        "msy_stock": stock.law.msy_stock,
        "quota_equilibria": held,
        "years_to_extinction": stock.years_to_extinction(quota, start),
        "bearable_loss": study.shock.bearable_loss if held else None,
    }
    for key, frontier in zip(("effort", "quota", "hockey_stick"), study.frontiers, strict=True):
        best = frontier.best
        values[f"{key}_best_setting"] = best.setting if best else None
        values[f"{key}_advised"] = vars(frontier.advised)
        values |= recorded(f"{key}_best_yield", best.mean_yield if best else None)
        values |= recorded(f"{key}_risk_at_msy", frontier.textbook.risk)
    return values


def quota_equilibria(study: Results) -> str:
    quota = study.parameters.quota
    lead = f"A quota of {number(quota)} tonnes a year"
    match [number(point.stock) for point in study.stock.quota_equilibria(quota)]:
        case [low, high]:
            return f"{lead} holds the stock at {high} tonnes, with a tipping point at {low}."
        case [middle]:
            return f"{lead} has a single, semi-stable equilibrium, at {middle} tonnes."
    return f"{lead} has no equilibrium, and exhausts any stock."


def matched_catch(study: Results) -> str:
    blow = study.shock
    lead = f"Let both strategies take {number(blow.catch)} tonnes a year"
    if blow.catch < study.parameters.quota:
        lead += ", which is as near to the catch wanted as either can sustain"
    return (
        f"{lead}. That needs an effort of {number(blow.effort)} per year, and both then hold the "
        f"stock at {number(blow.before)} tonnes."
    )


def aftermath(blow: Shock) -> str:
    if blow.loss == 0:
        return "With no loss, the stock stays where it is under both strategies."
    recovery = counted(blow.effort_recovery_years, "year")
    effort = f"Under constant effort the stock recovers in {recovery}."
    if (years := blow.quota_recovery_years) is not None:
        return f"{effort} Under the quota it recovers in {counted(years, 'year')}."
    if (years := blow.years_to_extinction) is not None:
        return f"{effort} Under the quota it is gone in {counted(years, 'year')}."
    return f"{effort} Under the quota it is left balanced on its tipping point."
