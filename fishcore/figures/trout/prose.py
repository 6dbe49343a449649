"""The page's sentences whose wording depends on the results."""

from fishcore.studies.chances import chance
from fishcore.studies.trout import Study, advice
from fishcore.studies.trout.pond import Pond, trout, trout_above
from fishcore.studies.trout.seasons import MONTHS
from fishcore.wording import capitalised, listed, number


def unfished(study: Study) -> str:
    runs = study.parameters.runs
    stocks = listed(
        f"{trout(study.unfished(pond, runs.comparison_month))} {pond.name}"
        for pond in study.ponds.values()
    )
    return (
        f"From {trout(runs.unfished_start)} fish of each species, month "
        f"{number(runs.comparison_month)} has {stocks}."
    )


def equilibria(study: Study) -> str:
    return " ".join(map(_states, study.ponds.values()))


def _states(pond: Pond) -> str:
    name, best = capitalised(pond.name), trout(pond.best_stock)
    if pond.threshold == 0:
        state = "high" if pond.has_high_state else "low"
        return f"{name} have one stable state, a {state} one at {best} fish."
    return (
        f"{name} can rest at {trout(pond.equilibria[1].stock)} fish or at {best}, with the "
        f"watershed at {trout(pond.threshold)}."
    )


def fates(study: Study) -> str:
    starts = sorted(set(study.parameters.runs.starts))
    return " ".join(_fate(pond, starts) for pond in study.ponds.values())


def _fate(pond: Pond, starts: list[float]) -> str:
    name, enough = capitalised(pond.name), [it for it in starts if it > pond.threshold]
    if enough == starts:
        return f"{name} head for {trout(pond.best_stock)} fish from every stocking."
    low = trout(pond.equilibria[1].stock)
    if not enough:
        return f"{name} head for {low} fish from every stocking tried."
    return (
        f"{name} head for {trout(pond.best_stock)} fish from {listed(map(trout, enough), 'or')}, "
        f"and otherwise for {low}."
    )


def choice(study: Study) -> str:
    return (
        f"The rule picks {study.choice.name}, and a stocking of {trout(study.stocking)} fish, "
        f"which {advice.establishing(study)}."
    )


def hysteresis(study: Study) -> str:
    pond = study.choice
    if not pond.ceiling_folds:
        return f"{capitalised(pond.name)} have no folds in p, and so no hysteresis."
    low, high = pond.ceiling_folds
    fallen = pond.fished_at(high.lever).equilibria[1].stock
    return (
        f"For {pond.name} the folds in p lie at {number(low.lever, 5)} and "
        f"{number(high.lever, 4)}. Past the second the stock falls from {trout(high.stock)} fish "
        f"to {trout(fallen)}, and it does not come back until p is below the first."
    )


def capacity_folds(study: Study) -> str:
    match [number(fold.lever, 5) for fold in study.choice.capacity_folds]:
        case [appears, trap_gone]:
            return (
                f"In capacity, a high state appears at L = {appears}, and the low one disappears "
                f"at L = {trap_gone}."
            )
        case [appears]:
            return (
                f"In capacity, a high state appears at L = {appears}, and the low one never goes."
            )
        case _:
            return "At this fishing pressure there are no folds in capacity."


def least_stocking(study: Study) -> str:
    pond = study.choice
    if not (pond.has_high_state and pond.ceiling_folds):
        return advice.margin(study)
    return (
        f"The advised stocking is {trout(study.stocking)} {pond.name}. {advice.margin(study)} A "
        f"stocking of {trout_above(pond.ceiling_folds[-1].stock)} reaches the high state at any "
        "fishing pressure at which there is one."
    )


def risk(study: Study) -> str:
    return (
        f"The advised stocking of {trout(study.stocking)} ends in the low state in "
        f"{chance(study.stocking_risk)} of runs. {advice.safe_stocking(study)}"
    )


def seasons(study: Study) -> str:
    seasonal, stocking = study.seasonal[study.choice.name], trout(study.stocking)
    if not seasonal.has_high_state:
        return f"With the seasons, {study.choice.name} have no high state."
    pairs = zip(MONTHS, seasonal.thresholds, strict=True)
    good = [month for month, threshold in pairs if study.stocking > threshold]
    if len(good) == len(MONTHS):
        return (
            f"With the seasons, {stocking} fish reach the high state in whatever month they go in."
        )
    if not good:
        return f"With the seasons, {stocking} fish are trapped in whatever month they go in."
    return f"With the seasons, {stocking} fish reach the high state only from {listed(good, 'or')}."
