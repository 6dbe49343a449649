"""The study's findings and the sentences of its page, each worded to follow its numbers."""

import math

from fishcore.dynamics.assumptions import otherwise
from fishcore.formatting import capitalised, chance, counted, listed, number, percent, share
from fishcore.models.fishery import YEAR
from fishcore.studies import Findings, TippingPoint, recorded
from fishcore.studies.trout.model import ESTABLISHED, HUNDRED, PATIENCE, Pond, trout, trout_above
from fishcore.studies.trout.robustness import MONTHS, Results, SeasonalPond, Situation

TITLE = "A trout pond"
SOURCE = (
    "From *Fish Population Modeling*, a project for a course in differential equations, by "
    "@alemayehu2024."
)

NARROW = 0.15
"""A stocking has little to spare if this share more fishing would trap it."""


def findings(study: Results) -> Findings:
    pond, safe = study.choice, study.safe_stocking
    return Findings(
        headline=_headline(study),
        verdict=_verdict(study),
        source_advice=(_species_advice(study), _stocking_advice(study), *_general_advice(study)),
        added_advice=(
            safe_stocking(study),
            _fishing_advice(pond),
            seasonal_advice(study.seasonal[pond.name]),
            *([_mixture_advice(study)] if len(study.ponds) > 1 else []),
        ),
        values={
            "situation": study.situation,
            "species": pond.name,
            "stocking": study.stocking,
            "stock": pond.best_stock,
            "harvest": pond.best_catch,
            "months_to_establish": study.months_to_establish,
            "equilibria": {
                key: [{"stock": it.stock, "stability": str(it.stability)} for it in each.equilibria]
                for key, each in study.ponds.items()
            },
            "ceiling_folds": [fold.lever for fold in pond.ceiling_folds],
            "capacity_folds": [fold.lever for fold in pond.capacity_folds],
            "trapping_ceiling": study.trapping_ceiling,
            **recorded("stocking_risk", study.stocking_risk),
            **recorded("safe_stocking", safe),
            "advised_stocking_fish": vars(study.advised_stockings),
            "mixed_stocks": dict(zip(study.ponds, study.mixture.stocks, strict=True)),
            "trophy_lasts": study.mixture.trophy_lasts,
            "trophy_competition_limit": study.mixture.bearable_competition,
        },
    )


def tipping_point(study: Results) -> TippingPoint:
    lever, pressure = "Fishing pressure (hundreds a month)", study.parameters.harvest.ceiling
    beyond = "The rule's stocking stays low"
    return TippingPoint("the trout pond", lever, pressure, study.trapping_ceiling, beyond)


def _headline(study: Results) -> str:
    pond, held = study.choice, trout(study.choice.best_stock)
    merit = "give the largest lasting catch" if pond.best_catch else "reach the largest stock"
    lead = f"Stock {pond.name}, which {merit}."
    match study.situation:
        case Situation.OVERFISHED:
            return (
                f"Anglers take too many for the pond to fill. Even {pond.name}, the best choice, "
                f"settle at {held} fish."
            )
        case Situation.WATERSHED:
            return f"{lead} From {trout_above(pond.threshold)} or more they settle at {held} fish."
        case Situation.OPEN | Situation.SMOOTH:
            return f"{lead} A stocking of {trout(study.stocking)} settles at {held} fish."


def _verdict(study: Results) -> str:
    if study.situation is Situation.OVERFISHED:
        return margin(study)
    safe, years = study.advised_stockings.middle, counted(study.parameters.risk.horizon, "year")
    remedy = f"A safe stocking is {number(safe)} fish." if safe else "We found no safe stocking."
    return (
        f"{margin(study)} With bad years and wrong inputs, the pond has still not filled after "
        f"{years} in {chance(study.stocking_risk.value)} of our runs. {remedy}"
    )


def margin(study: Results) -> str:
    """How much more fishing the rule's stocking can bear."""
    trapping, ceiling = study.trapping_ceiling, study.harvest.ceiling
    if study.situation is Situation.OVERFISHED:
        return (
            "More fish would not help: at this much fishing, any stocking ends at that low level."
        )
    if trapping is None:
        return "This pond has no tipping point: more fishing thins the stock smoothly."
    extra = trapping / ceiling - 1 if ceiling > 0 else math.inf
    more = f"{share(extra, 2)} more fishing"
    if extra >= 1:
        more = f"anglers able to take {trout(trapping)} fish a month"
    room = "little" if extra < NARROW else "some"
    return (
        f"A stocking of {trout(study.stocking)} has {room} to spare: with {more}, the fish would "
        "be caught as fast as they bred before the pond had filled."
    )


def establishing(study: Results) -> str:
    """How long the advised stocking takes, as a clause."""
    months, level = study.months_to_establish, f"{percent(ESTABLISHED)} of its final level"
    if months is None:
        return f"takes over {number(PATIENCE / YEAR)} years to reach {level}"
    if months == 0:
        return f"starts at {level} or more"
    return f"takes {counted(months, 'month')} to reach {level}"


def safe_stocking(study: Results) -> str:
    advised, tolerance = study.advised_stockings, study.parameters.risk.tolerance
    goal = f"the chance of ending in the low state within {share(tolerance)}"
    if study.situation is Situation.OVERFISHED:
        return "Do not count on stocking: the fishing must be cut first."
    if advised.middle is None:
        most = trout(study.risk_stockings[-1])
        return f"Do not count on stocking alone: none up to {most} fish keeps {goal}."
    if study.stocking_risk.value <= tolerance:
        lead = f"A stocking of {number(advised.middle)} is enough to keep {goal}."
    else:
        lead = (
            f"Stock at least {number(advised.middle)} {study.choice.name}, more than the source's "
            f"rule asks for, to keep {goal}."
        )
    return f"{lead} {otherwise(advised)}"


def seasonal_advice(seasonal: SeasonalPond) -> str:
    lead, thresholds = "Under our illustrative seasons", seasonal.thresholds
    if not seasonal.has_high_state:
        return f"{lead} there is no high state to aim for, whatever the month of stocking."
    if thresholds.max() == 0:
        return f"{lead} the month of stocking does not decide which state is reached."
    least, most = trout_above(thresholds.min()), trout_above(thresholds.max())
    if least == most:
        return f"{lead} the month does not matter: {least} fish just reach the high state in each."
    return (
        f"{lead}, stock on 1 {MONTHS[thresholds.argmin()]}. Before any allowance for chance, "
        f"{least} fish then reach the high state, and on 1 {MONTHS[thresholds.argmax()]} it takes "
        f"{most}."
    )


def _species_advice(study: Results) -> str:
    pond = study.choice
    others = [other for other in study.ponds.values() if other is not pond]
    if not others:
        return f"Stock {pond.name}, the only species on offer."
    rival = max(others, key=lambda other: other.best_stock)
    return (
        f"Stock {pond.name}, which can sustain a catch of {trout(pond.best_catch)} a month from "
        f"{trout(pond.best_stock)} fish, against {trout(rival.best_catch)} from "
        f"{trout(rival.best_stock)} for {rival.name}."
    )


def _stocking_advice(study: Results) -> str:
    pond, stocking = study.choice, trout(study.stocking)
    if study.situation is Situation.WATERSHED:
        return (
            f"With exact inputs {stocking} fish will do: fewer than {trout_above(pond.threshold)} "
            f"are held at {trout(pond.equilibria[1].stock)} by the fishing."
        )
    return f"With exact inputs any stocking reaches that level, so {stocking} fish will do."


def _general_advice(study: Results) -> list[str]:
    thinnest = min(pond.equilibria[1].stock for pond in study.ponds.values())
    if HUNDRED * thinnest >= 1:
        extinction = (
            "The model's pond is never fished out: no species settles below "
            f"{trout(thinnest)} fish."
        )
    else:
        extinction = (
            "The pond can be fished out in practice: the model's stock never reaches zero, but "
            "it can settle below one fish."
        )
    mixture = "Consider a mixture of species for variety, with a rare one as a trophy."
    return [extinction, mixture] if len(study.ponds) > 1 else [extinction]


def _mixture_advice(study: Results) -> str:
    mixed = study.mixture
    limit = f"only while competition is below {number(mixed.bearable_competition, 2)}"
    if mixed.trophy_lasts:
        return (
            f"Before mixing the species, find out how much they compete. {_trophy(study)} "
            f"They last {limit}."
        )
    advice = f"Expect to restock a mixed pond. {_trophy(study)}"
    crowded = mixed.competition >= mixed.bearable_competition
    return f"{advice} The rarest last {limit}." if crowded else advice


def _trophy(study: Results) -> str:
    mixed = study.mixture
    lead = f"At a competition of {number(mixed.competition)},"
    if mixed.trophy_lasts:
        left = number(round(HUNDRED * mixed.trophy_stock))
        return f"{lead} {mixed.trophy.name} hold on with at best {left} fish."
    stocks = zip(mixed.ponds, HUNDRED * mixed.stocks, strict=True)
    return f"{lead} {listed(pond.name for pond, fish in stocks if fish < 1)} are lost."


def mixture(study: Results) -> str:
    """Whether the rarest species lasts in a mixed pond, and what the pond then holds."""
    mixed, best = study.mixture, study.choice
    if len(study.ponds) == 1:
        return f"With {best.name} alone there is no mixture, and this is the source's model."
    return (
        f"Here that limit is {number(mixed.bearable_competition)}. {_trophy(study)} At best the "
        f"pond then holds {trout(mixed.whole.best_stock)} fish in all, against "
        f"{trout(best.best_stock)} with {best.name} alone."
    )


def _fishing_advice(pond: Pond) -> str:
    if not pond.ceiling_folds:
        return "A cut in fishing undoes any overfishing here, since there is no hysteresis."
    low, high = (number(fold.lever, 4) for fold in (pond.ceiling_folds[0], pond.ceiling_folds[-1]))
    verb = "Keep" if pond.harvest.ceiling < pond.ceiling_folds[-1].lever else "Bring"
    return (
        f"{verb} the fishing pressure p below {high}, where the high state of {pond.name} "
        f"collapses. A stock in the low state recovers by itself only below {low}."
    )


def unfished(study: Results) -> str:
    runs = study.parameters.runs
    stocks = listed(
        f"{trout(study.unfished(pond, runs.comparison_month))} {pond.name}"
        for pond in study.ponds.values()
    )
    return (
        f"From {trout(runs.unfished_start)} fish of each species, month "
        f"{number(runs.comparison_month)} has {stocks}."
    )


def equilibria(study: Results) -> str:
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


def fates(study: Results) -> str:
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


def choice(study: Results) -> str:
    return (
        f"The rule picks {study.choice.name}, and a stocking of {trout(study.stocking)} fish, "
        f"which {establishing(study)}."
    )


def hysteresis(study: Results) -> str:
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


def capacity_folds(study: Results) -> str:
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


def least_stocking(study: Results) -> str:
    pond = study.choice
    if study.situation is Situation.OVERFISHED:
        return f"At this much fishing {pond.name} have no high state, whatever the stocking."
    if study.situation is Situation.SMOOTH:
        return margin(study)
    return (
        f"{margin(study)} With {trout_above(pond.ceiling_folds[-1].stock)}, {pond.name} reach the "
        "high state at any fishing pressure at which there is one."
    )


def risk(study: Results) -> str:
    return (
        f"The rule's stocking of {trout(study.stocking)} ends in the low state in "
        f"{chance(study.stocking_risk.value)} of runs. {safe_stocking(study)}"
    )


def seasons(study: Results) -> str:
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
    months = listed(good, "or")
    return f"With the seasons, {stocking} fish reach the high state only if stocked in {months}."
