"""The study's findings, in sentences that follow its numbers."""

from fishcore.studies.chances import chance, estimated, recorded, share
from fishcore.studies.chinook import counts
from fishcore.studies.chinook.rules import Rules
from fishcore.studies.chinook.runs import Run
from fishcore.studies.chinook.stock import Stock
from fishcore.studies.chinook.stress import RiskCurve, as_multiplier
from fishcore.studies.findings import Findings
from fishcore.wording import counted, number

LAST_FISH = 1.0
"""The model never reaches zero, so a stock counts as extinct below this."""


def conclude(risk: RiskCurve, historical: Run) -> Findings:
    stock = risk.stock
    return Findings(
        headline=(
            f"In the model, the Lower Skagit Chinook can yield {number(stock.msy)} fish a year for "
            f"good, at an effort of {number(stock.msy_effort)} per year, and any effort above "
            f"{number(stock.fold_effort)} drives them extinct."
        ),
        verdict=_verdict(risk),
        source_advice=_source_advice(stock, risk.start),
        added_advice=(_effort_advice(risk), _closure_advice(risk), *_data_advice(stock)),
        values=_values(risk, historical),
    )


def _verdict(risk: RiskCurve) -> str:
    settings, safe = risk.settings, risk.safe_effort
    tolerance = share(settings.tolerance)
    if safe is None:
        remedy = f"Even an unfished stock runs a risk above {tolerance}."
    elif safe.value >= risk.stock.msy_effort:
        remedy = f"That is within the acceptable {tolerance}."
    else:
        remedy = (
            f"The risk is {tolerance} at an effort of {estimated(safe)}, and "
            f"{chance(risk.under_rules.risk)} with the source's yearly census and closure."
        )
    return (
        f"The best effort is {share(risk.stock.margin, 1)} below the one that collapses the stock. "
        f"Held constant under yearly shocks of {share(settings.noise)} and parameter errors of "
        f"{share(settings.parameter_error)}, its risk of collapse within "
        f"{counted(settings.horizon, 'year')} is {chance(risk.at_msy.risk)}. {remedy}"
    )


def _source_advice(stock: Stock, census: float) -> tuple[str, ...]:
    rules = Rules(stock)
    today = rules.effort(census)
    return (
        "Before setting any effort, measure the growth rate, the threshold, the carrying capacity "
        "and the present stock.",
        f"Keep the fishery closed while the stock is at or below {number(stock.msy_threshold)} "
        f"fish, and otherwise fish at no more than {number(stock.msy_effort)} per year. At "
        f"{number(census)} fish, the fishery {'may open' if today else 'stays closed'}.",
        "Count the stock at least once a year, so that fishing stops well before it falls to the "
        f"natural threshold of {number(stock.law.threshold)} fish.",
        f"Keep any short boost below an effort of {number(stock.fold_effort)} per year, count "
        f"monthly while it lasts, and end it well before the stock falls to "
        f"{number(stock.fold_stock)} fish.",
    )


def _effort_advice(risk: RiskCurve) -> str:
    safe, outlook = risk.safe_effort, risk.at_safe_effort
    tolerance = share(risk.settings.tolerance)
    if safe is None or outlook is None:
        return (
            f"Do not fish: even with no effort the risk of collapse is "
            f"{chance(risk.by_effort.risk[0])}, above the acceptable {tolerance}."
        )
    if safe.value >= risk.stock.msy_effort:
        return (
            f"Under the stated uncertainty, a constant effort of {number(risk.stock.msy_effort)} "
            f"per year keeps the risk of collapse within {tolerance}, and more would gain nothing."
        )
    return (
        f"If effort cannot follow the census, hold it to {number(safe.value)} per year. That "
        f"keeps the risk of collapse to {tolerance}, for a mean catch of "
        f"{estimated(outlook.mean_yield)} fish a year against "
        f"{estimated(risk.at_msy.mean_yield)} at a constant {number(risk.stock.msy_effort)}."
    )


def _closure_advice(risk: RiskCurve) -> str:
    ruled, constant = risk.under_rules.risk, risk.at_msy.risk
    enough = "within" if ruled.value <= risk.settings.tolerance else "still above"
    standing = f"{enough} the acceptable {share(risk.settings.tolerance)}"
    if constant.value - ruled.value <= 2 * (constant.error + ruled.error):
        return (
            f"The yearly census and closure do little for the risk here: it is {chance(ruled)} "
            f"with them, {standing}."
        )
    return (
        "Never take the source's effort without its yearly census and closure: with an exact "
        f"count they cut the risk from {chance(constant)} to {chance(ruled)}, {standing}."
    )


def _data_advice(stock: Stock) -> list[str]:
    advice = []
    if slower := as_multiplier(stock):
        advice.append(
            f"Find out what the growth rate of {number(stock.law.rate)} measures. If it is a "
            f"yearly multiplier, the best effort is {number(slower.msy_effort)} per year and the "
            f"yield {number(slower.msy)} fish a year."
        )
    if counts.LOWEST.spawners < stock.law.threshold:
        advice.append(
            f"Do not treat {number(stock.law.threshold)} fish as a measured threshold: the run "
            f"fell to {number(counts.LOWEST.spawners)} spawners in {counts.LOWEST.year}, and "
            "recovered."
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
        "msy_effort_if_multiplier": slower.msy_effort if slower else None,
        "msy_if_multiplier": slower.msy if slower else None,
    }
