"""The study's conclusions, each derived by a rule from its results."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishcore.models.bioeconomic import State
from fishcore.studies.bioeconomic.runs import (
    STEPS,
    freezing_step,
    money,
    outcome,
    picked,
    zero_from,
)
from fishcore.studies.bioeconomic.stress import FAST_RATE, RATES, Stress
from fishcore.studies.findings import Findings
from fishcore.wording import number, percent

if TYPE_CHECKING:
    from fishcore.studies.bioeconomic.study import Study

WORTHWHILE = 0.05
"""A profit counts as kept if it is at least this share of the one that it is compared with."""


def findings(study: Study) -> Findings:
    published, stress = study.as_published, study.stress
    end = picked(published.run, -1)
    return Findings(
        headline=_headline(published.run),
        verdict=f"{_order_verdict(study)} {cap_verdict(stress)}",
        source_advice=(
            _growth_advice(published.critical_rate),
            _reinvestment_advice(published.fast_reinvestment),
            _cost_advice(published.least_cost),
            _breeding_advice(published.bred, published.run),
            _limit_advice(study),
        ),
        added_advice=(_entry_advice(stress), _loss_advice(study), _safe_reinvestment(stress)),
        values={
            "critical_growth_rate": published.critical_rate,
            "critical_growth_rate_as_described": study.as_described.critical_rate,
            "final_stock": end.stock,
            "final_effort": end.effort,
            "final_price": end.price,
            "final_yield": end.catch,
            "final_profit": end.profit,
            "fleet_gone_at_step_as_described": zero_from(study.as_described.run.effort),
            "frozen_stock": study.frozen.stock[-1],
            "frozen_yield": study.frozen.catch[-1],
            "frozen_profit": study.frozen.profit[-1],
            "capped_stock": published.capped.stock[-1],
            "capped_profit": published.capped.profit[-1],
            "first_failing_growth_rate": stress.first_failure,
            "first_losing_growth_rate": stress.first_loss,
            "best_fixed_effort": stress.best_effort,
            "best_fixed_effort_profit": stress.best_effort_profit,
        },
    )


def keeps_profit(run: State) -> bool:
    """Whether the last fifth of a run earns, on average, a worthwhile share of its peak."""
    late = run.profit[-len(run.profit) // 5 :].mean()
    return bool(late > 0 and late >= WORTHWHILE * run.profit.max() and run.effort[-1] > 0)


def cap_verdict(stress: Stress) -> str:
    """Whether a cap keeps a worthwhile share of the profit of the best fixed effort."""
    benchmark, caps = stress.best_effort_profit, stress.held_price_caps
    if benchmark <= 0:
        return "At the starting price not even the best fixed effort earns a lasting profit."
    if caps.profit[caps.best] < WORTHWHILE * benchmark:
        return (
            "At a steady price no real cap on yield gives a lasting profit; a cap on effort does."
        )
    return (
        f"At a steady price a real cap of {number(caps.caps[caps.best])} fish keeps "
        f"{percent(caps.profit[caps.best] / benchmark)} of the profit of the best fixed effort."
    )


def _headline(run: State) -> str:
    peak, end = run.profit.max(), picked(run, -1)
    if end.stock == 0 or end.effort == 0:
        return f"Under open access the fishery does not last: {outcome(run)}."
    if peak <= 0:
        return f"Fishing never pays: {outcome(run)}."
    if keeps_profit(run):
        return f"The fishery is still in profit after {STEPS} steps: {outcome(run)}."
    return (
        f"Open access competes the profit away: it peaks at {number(peak)} a step and is "
        f"{money(end.profit, peak)} by step {STEPS}, with the stock at {number(end.stock)} fish."
    )


def _order_verdict(study: Study) -> str:
    published, described = study.as_published.run, study.as_described.run
    fates = [(run.stock[-1] == 0, run.effort[-1] == 0) for run in (published, described)]
    lead = "does not depend" if fates[0] == fates[1] else "depends"
    return (
        f"Whether the fishery lasts {lead} on the order of the updates in the source's program: "
        f"by its written equations {outcome(described)}."
    )


def _growth_advice(critical_rate: float | None) -> str:
    if critical_rate is None:
        return (
            "No growth rate can be recommended: the fishery fails the recurrence test at its own, "
            "so the search for a critical rate cannot start."
        )
    return (
        f"Keep the growth rate below {number(critical_rate, 7)}, the highest rate that the search "
        "finds to pass the recurrence test."
    )


def _reinvestment_advice(highest: float | None) -> str:
    fish = f"a fish with a growth rate of {number(FAST_RATE)}"
    if highest is None:
        return f"Avoid {fish}: it passes the test at none of the reinvestment rates tried."
    return f"For {fish}, keep reinvestment at or below {number(highest)}, the highest that passes."


def _cost_advice(least: float | None) -> str:
    if least is None:
        return (
            "A subsidy cannot steady this fishery: it passes the test at none of the costs tried."
        )
    return (
        f"Let no subsidy bring the cost of effort below {number(least)}, the lowest of the costs "
        "tried at which the fishery passes the test."
    )


def _breeding_advice(bred: State, plain: State) -> str:
    if keeps_profit(bred) and bred.profit[-1] > plain.profit[-1]:
        return f"Breeding for faster growth pays over {STEPS} steps: {outcome(bred)}."
    return f"Do not look to breeding for faster growth to raise profit: {outcome(bred)}."


def _limit_advice(study: Study) -> str:
    limit = study.parameters.scenarios.yield_limit
    if freezing_step(study.as_published.run, limit) is None:
        published = "As published, the limit never acts"
    else:
        published = (
            f"As published, that holds the profit at {number(study.frozen.profit[-1])} a step, "
            "but only because the program stops updating"
        )
    return (
        f"The source would limit the yield, here to {number(limit)} fish a step. {published}; "
        f"under a real cap {outcome(study.as_published.capped)}."
    )


def _entry_advice(stress: Stress) -> str:
    if stress.best_effort == 0:
        return (
            "Do not fish at the starting price: fishing pays only above "
            f"{number(stress.break_even_stock)} fish, which the stock cannot sustain."
        )
    if stress.best_effort_profit <= 0:
        return (
            f"Do not count on a limit on effort: the best in theory, {number(stress.best_effort)}, "
            "earns no lasting profit from this start."
        )
    caps = stress.caps
    best = caps.profit[caps.best]
    lead = "Limit effort" if stress.best_effort_profit > best else "Weigh a limit on effort"
    return (
        f"{lead}: held at {number(stress.best_effort)}, it earns "
        f"{number(stress.best_effort_profit)} a step at the starting price, against "
        f"{money(best, stress.best_effort_profit)} under the best cap on yield with the price free."
    )


def _loss_advice(study: Study) -> str:
    loss, critical_rate = study.stress.first_loss, study.as_published.critical_rate
    if study.parameters.growth_rate > RATES[-1]:
        return f"Treat this growth rate with care: our scans stop at {number(RATES[-1])}."
    if loss is None:
        return f"No growth rate from here up to {number(RATES[-1])} loses the fleet or the stock."
    lost = f"the fleet or the stock is first lost at a growth rate of {number(loss, 4)}"
    if critical_rate is not None and loss < critical_rate:
        return f"Do not treat the critical rate as a safe limit: at a steady price {lost}."
    return f"Judge growth rates by their long run: at a steady price {lost}."


def _safe_reinvestment(stress: Stress) -> str:
    safe, fish = stress.safe_reinvestment, f"At a growth rate of {number(FAST_RATE)}"
    if safe is None:
        return f"{fish}, even the least reinvestment tried loses the fleet or the stock."
    return (
        f"{fish}, keep reinvestment at or below {number(safe)}: up to there, every rate tried "
        "keeps both the fleet and the stock at a steady price."
    )
