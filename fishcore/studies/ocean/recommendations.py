"""The source's recommendations, each rederived by a rule, and the ones that we add."""

import math
from collections.abc import Iterable

from fishcore.formatting import counted, listed, number, percent, points, share, year
from fishcore.models.growth import Logistic
from fishcore.studies.ocean.model import Path
from fishcore.studies.ocean.policy import Region, Supply
from fishcore.studies.ocean.robustness import CLOSE, Results, Situation

SOURCE_SHORTFALL = 0.172
"""The largest shortfall of supply that the source reports, in its section 5.2."""


def mass(megatonnes: float) -> str:
    return f"{number(round(float(megatonnes), 3))} Mt"


def fate(path: Path) -> str:
    """What becomes of a stock, as a predicate: "crosses the crisis line in 2018"."""
    if (empty := path.empty_year) is not None:
        return "is already gone" if empty == path.years[0] else f"is gone by {math.ceil(empty)}"
    ending = f"{mass(path.final)} in {year(path.years[-1])}"
    if (crisis := path.crisis_year) is None:
        return f"stays above the crisis line and ends at {ending}"
    if crisis == path.years[0]:
        return f"starts below the crisis line and ends at {ending}"
    return f"crosses the crisis line in {year(crisis)} and ends at {ending}"


def from_source(study: Results) -> tuple[str, ...]:
    """Advice keeps its numbers only where the model, and the source's quotas, stand."""
    changes, threats = study.parameters.scenarios, study.threats
    works = study.quotas_work and study.plan.phased.endures

    def given(holds: bool, condition: str, path: Path) -> str:
        return f" {condition}, the stock {fate(path)}." if holds else ""

    sentences = (
        *([] if study.refuted else [_catch(study), *_quotas(study)]),
        "Withdraw the subsidies that keep unprofitable fleets at sea, and make the agreement "
        "global, since fish cross borders.",
        "End flags of convenience, build international fishing law and share information."
        + given(works, f"With {share(changes.piracy)} caught above the quota", threats.piracy),
        "Penalise gear with much bycatch, make better gear cheaper, and phase out dredging and "
        "dynamite."
        + given(not study.refuted, "With no bycatch but no quota", study.levers.without_bycatch),
        "Farm cleanly: favour plant-eating fish, seaweed and polyculture, spare the mangroves, and "
        "keep farmed fish from escaping or breeding in the wild. Review the policy in "
        f"{changes.response_year}."
        + given(works, "If the worst pollution goes unanswered", threats.pollution.unanswered),
        "Promote other sources of protein and omega-3, such as soya and flax, without relying on "
        "them."
        + given(
            not study.refuted,
            f"With demand growing {points(changes.protein_demand_cut)} more slowly",
            study.protein.baseline,
        ),
        "Fund surveys of stocks and research on ecosystems, gear and fish feed, and tell the "
        "public what they find.",
    )
    return tuple(filter(None, sentences))


def added(study: Results) -> tuple[str, ...]:
    by_stock = (
        "Judge a fishery by its biomass, stock by stock. A steady world catch can hide both "
        "depletion and recovery."
    )
    if study.refuted:
        return f"Set no quota from these inputs. {remedy(study)}", by_stock
    driver = study.global_sensitivity.driver
    measure = ""
    if driver and study.situation is Situation.CRISIS_AHEAD:
        measure = (
            f"Do not plan around one date. Pin down the {driver.name} first, since the crisis year "
            "depends on it most."
        )
    quotas = [_bearable(study)]
    if study.quotas_work:
        thin = (_too_thin(study, region) for region in study.regions)
        quotas = [_bycatch_in_quota(study), *thin, _food(study)]
    return tuple(filter(None, (measure, *quotas, _ceilings(study), by_stock)))


def remedy(study: Results) -> str:
    """How to mend inputs that the table refutes."""
    if study.least_capacity is None:
        return "No carrying capacity is large enough for this table: check its unit, kilograms."
    return (
        f"A carrying capacity of {mass(study.least_capacity)} or more would bear the catches "
        "without a crisis, and so might faster growth or less bycatch."
    )


def _quotas(study: Results) -> list[str]:
    if study.quotas_work:
        return [_strict_quota(study), _incentives(study), _phase_in(study), _aquaculture(study)]
    if study.situation is Situation.NO_CRISIS:
        return [
            f"The source's quotas are not needed to avert a crisis by {study.parameters.last_year}."
        ]
    return [
        "Do not count on the source's quotas: even if they start at once, the stock "
        f"{fate(study.plan.at_once)}."
    ]


def lasting_landings(study: Results, growth: Logistic, stock: float, floor: float = 0.0) -> float:
    """The landings that a stock can replace with their bycatch, without sinking below `floor`."""
    held = min(stock, max(growth.msy_stock, floor))
    return float(growth(held) / study.parameters.bycatch_factor)


def _bearable(study: Results) -> str:
    start, line = study.outlook.start, study.crisis_line
    landings = mass(lasting_landings(study, study.ocean.growth, start, line))
    lead = f"Keep the world's landings under {landings} a year"
    if study.situation is Situation.NO_CRISIS:
        lead = f"Do not count on landing more than {landings} a year for good"
    return (
        f"{lead}. With their bycatch, that is the most that this stock can go on replacing safely."
    )


def _ceilings(study: Results) -> str:
    if study.bounded is None:
        return ""
    before, after = study.bounded.steady.errors[0], study.bounded.capped.errors[0]
    lead = "Do not expect ceilings on demand and farming to mend the forecast"
    if before <= CLOSE:
        lead = "This forecast has had no need of ceilings on demand and farming"
    elif after <= CLOSE:
        lead = "Give demand and farming a ceiling"
    return (
        f"{lead}. Without them the wild catch is out by {percent(before)} on average, and with "
        f"them by {percent(after)}."
    )


def _food(study: Results) -> str:
    plan = study.plan
    gaps = [
        it.shortfall
        for it in (plan.supply(), plan.supply(subsidised=False), plan.supply(phased=False))
    ]
    if max(gaps) == 0:
        return ""
    return (
        "Plan for a shortage of fish while the quotas come in. For its own inputs the source "
        f"expects supply to fall {share(SOURCE_SHORTFALL)} short of demand, by a method that it "
        f"does not give. Our runs give {percent(min(gaps))} to {percent(max(gaps))}, by how fast "
        "the quotas and the farms come in."
    )


def named(regions: Iterable[Region]) -> str:
    return listed(f"the {region.title}" for region in regions)


def shortfall(supply: Supply) -> str:
    """How supply compares with demand, as a predicate."""
    if supply.worst_year is None:
        return "never falls short of demand"
    gap = percent(supply.shortfall, 1)
    return f"falls short of demand by {gap} at worst, in {year(supply.worst_year)}"


def _catch(study: Results) -> str:
    removals, excess = study.reported_removals, study.reported_removals - study.msy
    amounts = (
        f"With its bycatch it removes {mass(removals)} a year, which is {mass(abs(excess))} "
        f"{'more' if excess > 0 else 'less'} than the most that the ocean can replace."
    )
    calm = study.situation is Situation.NO_CRISIS
    if calm and excess > 0:
        last = study.parameters.last_year
        return f"No crisis comes by {last}, but the wild catch cannot last for ever. {amounts}"
    if calm:
        return f"The wild catch need not be cut as a whole. {amounts}"
    if excess > 0:
        return f"Cut the wild catch. {amounts}"
    return f"Do not trust to a modest catch. {amounts} The model has a crisis all the same."


def _strict_quota(study: Results) -> str:
    strict, policy = [it for it in study.regions if it.depleted], study.parameters.policy
    if not strict:
        return "No ocean is below half its capacity, so none needs a strict quota."
    return (
        f"Put {named(strict)}, below half of capacity, under a strict quota, shared among "
        f"countries by area: {mass(sum(it.quota(policy, 0) for it in strict))} a year at first, "
        f"and {mass(sum(it.msy for it in strict))} after {counted(policy.ramp_years, 'year')}."
    )


def _incentives(study: Results) -> str:
    if not (healthy := [it for it in study.regions if not it.depleted]):
        return ""
    return (
        f"In {named(healthy)}, still above half of capacity, hold the catch to "
        f"{mass(sum(it.msy for it in healthy))} a year by incentives: a tariff on wild fish that "
        "pays for cheaper farmed fish, in return for lower farm subsidies in rich countries and "
        "their help in keeping their fleets away."
    )


def _phase_in(study: Results) -> str:
    plan = study.plan
    phase = counted(plan.policy.phase_in_years, "year")
    if plan.phased.endures:
        return f"Phase the quotas in over {phase}. The stock then {fate(plan.phased)}."
    return f"Impose the quotas at once: phased in over {phase}, the stock {fate(plan.phased)}."


def _aquaculture(study: Results) -> str:
    plan = study.plan
    rates = listed(map(share, plan.policy.aquaculture_growth))
    pace = f"{rates} a year" + " in successive decades" * (len(plan.policy.aquaculture_growth) > 1)
    unaided = plan.supply(subsidised=False)
    if plan.supply().shortfall >= unaided.shortfall:
        return (
            f"There is no call to steer aquaculture to {pace}. In our run, unaided supply "
            f"{shortfall(unaided)}, and that schedule does no better."
        )
    return f"Subsidise aquaculture, or tax wild fish, so that it grows by {pace}."


def _bycatch_in_quota(study: Results) -> str:
    factor = study.parameters.bycatch_factor
    removals = factor * study.plan.full_quota
    if removals <= study.msy * (1 + 1e-9):
        return ""
    return (
        "Count bycatch against the quota. With it, the source's full quota kills more than the "
        "ocean can replace, so stop short of that, at landings of "
        f"{mass(study.msy / factor)} a year."
    )


def _too_thin(study: Results, region: Region) -> str:
    """Advice for an ocean that its quota, with the bycatch, takes into crisis or leaves there."""
    if region.history.final == 0:
        return (
            f"Set no quota for the {region.title} from this model: its recorded catches empty it, "
            "so its capacity must be larger than assumed."
        )
    run = region.managed(study.outlook, study.parameters.policy)
    if run.endures or (region.depleted and run.final > region.history.final):
        return ""
    bearable = lasting_landings(study, region.growth, region.history.final)
    return (
        f"Allow the {region.title} less than the source does: under {mass(bearable)} a year. On "
        f"the source's quota and its bycatch, that ocean {fate(run)}."
    )
