"""The study's answer and its advice, each worded to follow its numbers."""

from fishcore.formatting import number, percent
from fishcore.models.bioeconomic import State
from fishcore.models.growth import msy
from fishcore.studies import Findings
from fishcore.studies.bioeconomic.model import (
    FAST_RATE,
    LONG,
    STEPS,
    demise,
    lasts,
    money,
    picked,
    zero_from,
)
from fishcore.studies.bioeconomic.robustness import (
    RATES,
    WORTHWHILE,
    Caps,
    Results,
    Robustness,
    Situation,
    keeps_profit,
)


def findings(study: Results) -> Findings:
    published, robustness = study.as_published, study.robustness
    end = picked(published.run, -1)
    return Findings(
        headline=_headline(study),
        verdict=f"{_limit_verdict(study)} {_order_verdict(study)}",
        source_advice=(
            _growth_advice(published.critical_rate),
            _reinvestment_advice(published.fast_reinvestment),
            _cost_advice(published.least_cost),
            _breeding_advice(published.bred, published.run),
            _limit_advice(study),
        ),
        added_advice=(
            *_idle_advice(study),
            _entry_advice(robustness),
            _loss_advice(study),
            _safe_reinvestment(robustness, published.fast_reinvestment),
        ),
        values={
            "situation": study.situation,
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
            "closed_profit_at_steady_price": published.closed_at_steady_price.profit[-1],
            "first_failing_growth_rate": robustness.first_failure,
            "first_losing_growth_rate": robustness.first_loss,
            "best_fixed_effort": robustness.best_effort,
            "best_fixed_effort_profit": robustness.best_effort_profit,
        },
    )


def cap_verdict(robustness: Robustness) -> str:
    """How much of the profit of the best fixed effort each kind of cap keeps."""
    benchmark = robustness.best_effort_profit
    if benchmark <= 0:
        return "At the starting price not even the best fixed effort earns a lasting profit."

    def kept(caps: Caps) -> str:
        part = caps.profit[caps.best] / benchmark
        return f"{percent(part)} of it" if part >= WORTHWHILE else "next to none of it"

    return (
        f"The best cap keeps {kept(robustness.closing_caps)} if fishing stops at the cap, and "
        f"{kept(robustness.held_price_caps)} if idle effort is paid for."
    )


def _headline(study: Results) -> str:
    run, end = study.as_published.run, picked(study.as_published.run, -1)
    match study.situation:
        case Situation.COLLAPSES:
            lost = ending(study.as_published.long_run)
            return f"When anyone may fish, this fishery does not last: {lost}."
        case Situation.UNPROFITABLE:
            fate = "" if lasts(run) else f": {ending(run)}"
            return f"The fleet makes no profit in any of {STEPS} steps of the model{fate}."
        case Situation.PROFITABLE:
            return (
                f"The fishery is still in profit after {STEPS} steps of the model. The last "
                f"{STEPS // 5} earn {number(run.profit[-STEPS // 5 :].mean())} a step, and the "
                f"price ends at {number(end.price)}."
            )
        case Situation.DISSIPATED:
            grows = run.effort.max() > run.effort[0]
            cause = "the fleet grows until the profit is gone" if grows else "profit does not last"
            return (
                f"When anyone may fish, {cause}. The profit peaks at {number(run.profit.max())} "
                f"units of money a step, and after {STEPS} steps it is next to nothing."
            )


def ending(run: State) -> str:
    """How a run ends, in a clause with one number."""
    if lost := demise(run):
        return lost
    if not lasts(run):
        return "the fishery dwindles to nothing"
    return f"the last step earns {money(run.profit[-1], (run.price * run.catch).max())}"


def _limit_verdict(study: Results) -> str:
    limit, runs = number(study.parameters.scenarios.yield_limit), study.as_published
    remedy = f"The paper's remedy is a limit on the catch, here {limit} fish a step."
    if flaw := _why_not(study):
        return f"{remedy} {flaw}"
    kept = number(runs.closed_at_steady_price.profit[-1])
    idle = "some" if keeps_profit(runs.capped) else "next to none"
    return (
        f"{remedy} If boats stop at the limit and the price holds, that keeps a profit of {kept} a "
        f"step. With idle boats to pay for, and the price free, {idle} is left."
    )


def _why_not(study: Results) -> str:
    """Why the limit fails, even if fishing stops at it and the price is held; or nothing."""
    closed, limit = study.as_published.closed_for_long, study.parameters.scenarios.yield_limit
    if not lasts(closed):
        return f"Under it the fishery does not last: at a steady price {ending(closed)}."
    if limit > msy(study.parameters.model.growth):
        return "That is more than the stock can yield for good, so it is no protection."
    if closed.catch[-1] < 0.999 * limit:
        return "That is more than the fleet ends by catching, so it makes no lasting difference."
    free, held = (it.profit.sum() for it in (study.as_published.run, study.as_published.closed))
    if study.situation is Situation.PROFITABLE and free >= held:
        return "This fishery earns more without it."
    return "" if keeps_profit(closed) else "That keeps next to no profit, even if boats stop at it."


def _order_verdict(study: Results) -> str:
    described = study.as_described.long_run
    other = (
        f"stock and fleet both last {number(LONG)} steps" if lasts(described) else ending(described)
    )
    return f"We follow the paper's program. By its equations, and with no limit, {other}."


def _growth_advice(critical_rate: float | None) -> str:
    if critical_rate is None:
        return (
            "No growth rate can be recommended: the fishery fails the recurrence test at its own, "
            "so the search for a critical rate cannot start."
        )
    return (
        f"Keep the growth rate below {number(critical_rate, 7)}, the highest that the source's "
        "search finds to be stable."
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
        f"After any subsidy, the cost of effort should be at least {number(least)}, the lowest of "
        "the costs tried at which the fishery passes the test."
    )


def _breeding_advice(bred: State, plain: State) -> str:
    if keeps_profit(bred) and bred.profit[-1] > plain.profit[-1]:
        return f"Breeding for faster growth pays: over {STEPS} steps, {ending(bred)}."
    return (
        f"Do not look to breeding for faster growth to raise profit: run for {STEPS} steps, "
        f"{ending(bred)}."
    )


def _limit_advice(study: Results) -> str:
    limit = f"{number(study.parameters.scenarios.yield_limit)} fish a step"
    if flaw := _why_not(study):
        return f"Do not count on a limit of {limit}. {flaw}"
    return (
        f"Limit the yield to {limit}. If fishing stops at the limit, that keeps a profit of "
        f"{number(study.as_published.closed_at_steady_price.profit[-1])} a step at a steady price."
    )


def _idle_advice(study: Results) -> list[str]:
    capped, caps = study.as_published.capped, study.robustness.closing_caps
    if _why_not(study):
        cap, profit = caps.caps[caps.best], caps.profit[caps.best]
        best = (
            f"Of the limits that we tried, {number(cap)} fish a step does best: if fishing stops "
            f"there, it keeps {number(profit)} a step at a steady price."
        )
        return [best] if study.robustness.some_cap_pays else []
    if keeps_profit(capped):
        return []
    return [
        "Make a limit stop the boats and their costs, not only their landings. If idle effort is "
        f"paid for, the profit is lost all the same: {ending(capped)}."
    ]


def _entry_advice(robustness: Robustness) -> str:
    effort, profit = robustness.best_effort, robustness.best_effort_profit
    if effort == 0:
        return (
            "Do not fish at the starting price: fishing pays only above "
            f"{number(robustness.break_even_stock)} fish, which the stock cannot sustain."
        )
    if profit <= 0:
        return (
            f"Do not count on a limit on effort: the best in theory, {number(effort)}, "
            "earns no lasting profit from this start."
        )
    advice = (
        f"For the most profit at the starting price, hold effort at {number(effort)}, which earns "
        f"{number(profit)} a step."
    )
    caps = robustness.closing_caps
    if caps.profit[caps.best] < 0.95 * profit:
        return advice
    return f"{advice} Stopping at {number(caps.caps[caps.best])} fish a step does about as well."


def _loss_advice(study: Results) -> str:
    loss, critical_rate = study.robustness.first_loss, study.as_published.critical_rate
    if study.parameters.growth_rate > RATES[-1]:
        return f"Treat this growth rate with care: our scans stop at {number(RATES[-1])}."
    if study.robustness.is_lost:
        return "At a steady price the fleet or the stock is lost at this growth rate already."
    if loss is None:
        return f"No growth rate from here up to {number(RATES[-1])} loses the fleet or the stock."
    lost = f"the fleet or the stock is first lost at a growth rate of {number(loss, 4)}"
    if critical_rate is not None and loss < critical_rate:
        return f"Do not treat the critical rate as a safe limit: at a steady price {lost}."
    return f"Judge growth rates by their long run: at a steady price {lost}."


def _safe_reinvestment(robustness: Robustness, theirs: float | None) -> str:
    safe, fish = robustness.safe_reinvestment, f"At a growth rate of {number(FAST_RATE)}"
    if safe is None:
        return f"{fish}, even the least reinvestment tried loses the fleet or the stock in the end."
    kept = f"only up to {number(safe)} does every rate tried keep both the fleet and the stock"
    if theirs is not None and safe < theirs:
        return f"{fish}, reinvest less than the source's test allows: at a steady price, {kept}."
    return f"{fish} and a steady price, {kept}, whatever the source's test says."
