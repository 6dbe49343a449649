"""The sentences of the study's page, each worded to follow its numbers."""

from fishcore.dynamics.regimes import Regime
from fishcore.formatting import counted, number, percent
from fishcore.models.bioeconomic import State
from fishcore.studies import TippingPoint
from fishcore.studies.bioeconomic.model import (
    LONG,
    SOURCE_TEST,
    Reading,
    freezing_step,
    lasts,
    money,
    outcome,
    picked,
    zero_from,
)
from fishcore.studies.bioeconomic.recommendations import cap_verdict, ending
from fishcore.studies.bioeconomic.robustness import RATES, Results

TITLE = "A fishery with prices"
SOURCE = "From *Fish Population Dynamics*, a report on a simulation, with its code [@fishdynamics]."


def tipping_point(study: Results) -> TippingPoint:
    lever, rate = "The growth rate (per step)", study.parameters.growth_rate
    beyond = "The fleet or the stock is lost"
    loss = study.robustness.first_loss
    if study.robustness.is_lost:
        loss, beyond = None, "The fleet or the stock is lost already"
    return TippingPoint("the fishery with prices", lever, rate, loss, beyond)


def runs(study: Results) -> str:
    by_sensitivity, market = study.as_published.runs, study.parameters.market
    highest = max(run.catch.max() for run in by_sensitivity.values())
    demand = (
        f"never reaches the market of {number(market)}, so a price that is free can only rise"
        if highest < market
        else f"meets the market of {number(market)} at times, and a price that is free then falls"
    )
    return (
        f"At the sensitivity of {number(study.parameters.sensitivity)}, "
        f"{outcome(study.as_published.run)}. The yield peaks at {number(highest)} fish a step. It "
        f"{demand}."
    )


def described(study: Results) -> str:
    reinvestment = study.parameters.reinvestment
    limit = study.robustness.described_reinvestment_limit
    lead = f"By the written equations {ending(_as_far_as_needed(study.as_described))}."
    if limit is None:
        return f"{lead} At the starting price there is no equilibrium with fishing."
    return (
        f"{lead} In that order, and at the starting price, the fleet's swings grow whenever "
        f"reinvestment is above {number(limit)}; here it is {number(reinvestment)}."
    )


def _as_far_as_needed(reading: Reading) -> State:
    """The run that is drawn, or the long one if that loses the stock or the fleet."""
    return reading.run if lasts(reading.long_run) else reading.long_run


def critical_rate(rate: float | None) -> str:
    """A clause on what the search finds."""
    if rate is None:
        return "the search cannot start, because the fishery's own growth rate fails the test"
    return f"the search ends at {number(rate, 7)}"


def breeding(study: Results) -> str:
    bred = study.as_published.bred
    stop, extinct = int(SOURCE_TEST.stop(bred)), zero_from(bred.stock)
    text = f"With the rise, {outcome(bred)}."
    if extinct is not None and stop < extinct:
        text = (
            f"With the rise, the run is stable by the source's test, which ends it at step {stop}. "
            f"We let it go on, and the stock dies at step {extinct}."
        )
    return f"{text} By the written equations {ending(study.as_described.bred)}."


def limit(study: Results) -> str:
    yield_limit, end = study.parameters.scenarios.yield_limit, picked(study.frozen, -1)
    step = freezing_step(study.as_published.run, yield_limit)
    if step is None:
        return f"Here the profit never passes {number(yield_limit)}, so the rule never acts."
    return (
        f"Here that happens at step {step}, with a yield of {number(end.catch)} fish against the "
        f"limit of {number(yield_limit)}. The flat lines from there on are a program that has "
        "stopped."
    )


def real_caps(study: Results) -> str:
    runs = study.as_published
    return (
        f"If fishing stops, {ending(runs.closed_at_steady_price)} at a steady price, and with the "
        f"price free {ending(runs.closed)}. If idle effort is paid for, {_with_trend(runs.capped)}."
    )


def _with_trend(run: State) -> str:
    rising = run.effort[-1] > (1 + 1e-6) * run.effort[-2] and run.stock[-1] > 0
    return ending(run) + (", and effort is still rising" if rising else "")


def fixed_effort(study: Results) -> str:
    onset, found = study.robustness.onset_of_chaos, study.fixed_effort_critical_rate
    if onset is None:
        text = "From this start the exponent is positive at none of the growth rates tried."
    else:
        text = f"The exponent first turns positive at a growth rate of {number(onset, 6)}."
    if onset is not None and found is not None and found > onset:
        text += (
            f" The source's search goes on to {number(found, 4)}, because a chaotic run, even "
            "one that later dies, also comes back near where it has been."
        )
    return text


def free_effort(study: Results) -> str:
    robustness, scan = study.robustness, study.robustness.scan
    if robustness.first_failure is None:
        return (
            f"With effort free, no growth rate from here up to {number(RATES[-1])} fails the test."
        )
    found = study.as_published.critical_rate
    failure = number(robustness.first_failure, 4)
    text = f"With effort free, the first of our growth rates to fail the test is {failure}"
    if found is not None and robustness.first_failure < found:
        text += ", below the critical rate, which the search reaches by stepping over failures"
    failing = scan.long_run.regime[~scan.passes & (robustness.first_failure <= RATES)]
    return (
        f"{text}. Of the {counted(len(failing), 'failing rate')} tried from there up, "
        f"{percent((failing == Regime.EXTINCT).mean())} end in extinction, "
        f"{percent((failing == Regime.NO_FLEET).mean())} in the loss of the fleet and "
        f"{percent((failing == Regime.CHAOS).mean())} in a chaotic fishery. Any others settle or "
        "cycle."
    )


def subsidy(study: Results) -> str:
    failing, surviving = study.robustness.costs_failing_and_surviving
    if failing == 0:
        return "Every cost in the source's sweep passes its test."
    return (
        f"The source's test rejects {counted(failing, 'cost')} in its sweep, and at a steady price "
        f"both stock and fleet last at {'all' if surviving == failing else surviving or 'none'} of "
        "them."
    )


def drift(study: Results) -> str:
    end, start = picked(study.as_published.long_run, -1), study.parameters.start
    before, after = number(start.price), number(end.price)
    price = f"stays at {before}"
    if before != after:
        price = f"{'rises' if end.price > start.price else 'falls'} from {before} to {after}"
    stock = "dies out" if end.stock == 0 else f"ends at {number(end.stock)} fish"
    return f"Here, over {number(LONG)} steps, the price {price} and the stock {stock}."


def caps(study: Results) -> str:
    robustness = study.robustness
    closing, held = robustness.closing_caps, robustness.held_price_caps
    scale = study.parameters.start.price * held.caps[-1]
    if not robustness.some_cap_pays:
        return "At a steady price, no cap that we tried leaves any profit."
    return (
        f"At a steady price the best cap tried is {number(closing.caps[closing.best])} fish, and "
        f"earns {number(closing.profit[closing.best])} a step if fishing stops there. If idle "
        f"effort is paid for, the best earns {money(held.profit[held.best], scale)}."
    )


def best_effort(study: Results) -> str:
    robustness = study.robustness
    if robustness.best_effort == 0:
        text = "no effort pays, since the stock cannot stay above the break-even level"
    else:
        text = (
            f"that is an effort of {number(robustness.best_effort)}, and a run with it earns "
            f"{number(robustness.best_effort_profit)} a step"
        )
    return f"Here {text}. {cap_verdict(robustness)}"
