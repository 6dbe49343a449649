"""The page's sentences whose wording depends on the results."""

from fishcore.dynamics.regimes import Regime
from fishcore.models.bioeconomic import State
from fishcore.studies.bioeconomic import Study
from fishcore.studies.bioeconomic.advice import cap_verdict
from fishcore.studies.bioeconomic.recurrence import SOURCE_TEST
from fishcore.studies.bioeconomic.runs import freezing_step, money, outcome, picked, zero_from
from fishcore.studies.bioeconomic.stress import LONG, RATES
from fishcore.wording import counted, number, percent


def runs(study: Study) -> str:
    by_sensitivity = study.as_published.runs
    endings = [
        f"At a sensitivity of {number(it)}, {outcome(run)}." for it, run in by_sensitivity.items()
    ]
    highest, market = (
        max(run.catch.max() for run in by_sensitivity.values()),
        study.parameters.market,
    )
    demand = (
        f"never reaches the market of {number(market)}, so a price that is free can only rise"
        if highest < market
        else f"meets the market of {number(market)} at times, and a price that is free then falls"
    )
    return f"{' '.join(endings)} The yield peaks at {number(highest)} fish a step. It {demand}."


def described(study: Study) -> str:
    limit, reinvestment = study.stress.described_reinvestment_limit, study.parameters.reinvestment
    ending = f"By the written equations {outcome(study.as_described.run)}."
    if limit is None:
        return f"{ending} At the starting price there is no equilibrium with fishing."
    return (
        f"{ending} In that order the fleet's swings about the equilibrium grow whenever "
        f"reinvestment is above {number(limit)}; here it is {number(reinvestment)}."
    )


def critical_rate(rate: float | None) -> str:
    """A clause on what the search finds."""
    if rate is None:
        return "the search cannot start, because the fishery's own growth rate fails the test"
    return f"the search ends at {number(rate, 7)}"


def breeding(study: Study) -> str:
    bred = study.as_published.bred
    stop, extinct = int(SOURCE_TEST.stop(bred)), zero_from(bred.stock)
    text = f"With the rise put back, {outcome(bred)}."
    if extinct is not None and stop < extinct:
        text += (
            f" The source's program would not show that: it ends a run at its first recurrence, "
            f"here at step {stop}."
        )
    return f"{text} By the written equations {outcome(study.as_described.bred)}."


def limit(study: Study) -> str:
    yield_limit, end = study.parameters.scenarios.yield_limit, picked(study.frozen, -1)
    step = freezing_step(study.as_published.run, yield_limit)
    if step is None:
        frozen = f"Here the profit never passes {number(yield_limit)}, so the rule never acts."
    else:
        frozen = (
            f"Here that happens at step {step}, with a yield of {number(end.catch)} fish against "
            f"the limit of {number(yield_limit)}. The flat lines from there on are a program that "
            "has stopped."
        )
    return f"{frozen} Under a real cap {_with_trend(study.as_published.capped)}."


def _with_trend(run: State) -> str:
    rising = run.effort[-1] > (1 + 1e-6) * run.effort[-2] and run.stock[-1] > 0
    return outcome(run) + (", and effort is still rising" if rising else "")


def fixed_effort(study: Study) -> str:
    onset, found = study.stress.onset_of_chaos, study.fixed_effort_critical_rate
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


def free_effort(study: Study) -> str:
    stress, scan = study.stress, study.stress.scan
    if stress.first_failure is None:
        return (
            f"With effort free, no growth rate from here up to {number(RATES[-1])} fails the test."
        )
    found = study.as_published.critical_rate
    failure = number(stress.first_failure, 4)
    text = f"With effort free, the test first fails at a growth rate of {failure}"
    if found is not None and stress.first_failure < found:
        text += ", below the critical rate, which the search reaches by stepping over failures"
    failing = scan.long_run.regime[~scan.passes & (stress.first_failure <= RATES)]
    return (
        f"{text}. Of the {counted(len(failing), 'failing rate')} tried from there up, "
        f"{percent((failing == Regime.EXTINCT).mean())} end in extinction, "
        f"{percent((failing == Regime.NO_FLEET).mean())} in the loss of the fleet and "
        f"{percent((failing == Regime.CHAOS).mean())} in a chaotic fishery."
    )


def subsidy(study: Study) -> str:
    failing, surviving = study.stress.costs_failing_and_surviving
    if failing == 0:
        return "Every cost in the source's sweep passes its test."
    return (
        f"The source's test rejects {counted(failing, 'cost')} in its sweep, and at a steady price "
        f"both stock and fleet last at {surviving or 'none'} of them."
    )


def drift(study: Study) -> str:
    end, start = study.stress.long_end, study.parameters.start
    stock = "is extinct" if end.stock == 0 else f"is {number(end.stock)} fish"
    return (
        f"After {number(LONG)} steps the price, which began at {number(start.price)}, is "
        f"{number(end.price)}, and the stock {stock}."
    )


def caps(study: Study) -> str:
    stress = study.stress
    free, held = stress.caps, stress.held_price_caps
    scale = study.parameters.start.price * free.caps[-1]
    return (
        f"With the price free, the best cap tried is {number(free.caps[free.best])} fish, and "
        f"earns {money(free.profit[free.best], scale)} a step. With the price held, the best "
        f"earns {money(held.profit[held.best], scale)}."
    )


def best_effort(study: Study) -> str:
    stress = study.stress
    if stress.best_effort == 0:
        text = "no effort pays, since the stock cannot stay above the break-even level"
    else:
        text = (
            f"that is an effort of {number(stress.best_effort)}, and a run with it earns "
            f"{number(stress.best_effort_profit)} a step"
        )
    return f"Here {text}. {cap_verdict(stress)}"
