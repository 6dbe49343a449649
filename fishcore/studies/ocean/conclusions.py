"""The ocean study's answer, how far it holds, and its key values."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishcore.studies.findings import Findings
from fishcore.studies.ocean import advice
from fishcore.studies.ocean.hindsight import Hindsight
from fishcore.studies.ocean.phrases import mass, share, year
from fishcore.studies.ocean.spread import Spread
from fishcore.wording import counted

if TYPE_CHECKING:
    from fishcore.studies.ocean.study import Study


def findings(study: Study) -> Findings:
    return Findings(
        headline=_headline(study),
        verdict=f"{_against_events(study.hindsight)} {middle_half(study.spread)}",
        source_advice=advice.from_source(study),
        added_advice=advice.added(study),
        values=_values(study),
    )


def sustainability(hindsight: Hindsight) -> str:
    """How FAO's share of sustainably fished stocks moved, as a clause."""
    first, *_, last = hindsight.observed.sustainable
    moved = "fell" if last.share < first.share else "rose" if last.share > first.share else "went"
    return (
        f"the share of stocks fished sustainably {moved} from {share(first.share)} in "
        f"{first.year} to {share(last.share)} in {last.year}"
    )


def middle_half(spread: Spread) -> str:
    """The spread of the crisis year, in a sentence."""
    early, late = (spread.quantile(quarter).value for quarter in (0.25, 0.75))
    spared = spread.no_crisis.value
    some = f"{share(round(spared, 2) or spared)} have no" if spared else "all have a"
    none = f"{some} crisis by {spread.last_year}"
    if spread.driver is None and early >= spread.last_year:
        return f"No draw of plausible inputs has a crisis by {spread.last_year}."
    driver = f" The {spread.driver.name} matters most." if spread.driver else ""
    if early >= spread.last_year:
        return f"Of our runs with other plausible inputs, {none}.{driver}"
    end = f"beyond {spread.last_year}" if late >= spread.last_year else year(late)
    span = f"in {end}" if end == year(early) else f"between {year(early)} and {end}"
    return f"With other plausible inputs, half the runs put the crisis {span}, and {none}.{driver}"


def _headline(study: Study) -> str:
    given, crisis = study.parameters, study.forecast.crisis_year
    line = f"{share(1 - given.crisis_depletion)} of its capacity"
    if crisis is None:
        return (
            f"There is no crisis by {given.last_year}: the world's stock of fish, "
            f"{mass(study.forecast.at(given.present_year))} in {given.present_year}, "
            f"never falls to {line}."
        )
    verb = "had already reached" if crisis <= given.base_year else "reaches"
    keep = "would keep" if study.plan.phased.crisis_year is None else "would not keep"
    phase = counted(given.policy.phase_in_years, "year")
    return (
        f"In the source's model the world's stock of fish {verb} the crisis line, {line}, in "
        f"{year(crisis)}; quotas phased in over {phase} {keep} it above that line."
    )


def _against_events(hindsight: Hindsight) -> str:
    capture = hindsight.capture
    return (
        f"The real wild catch {'collapsed' if capture.collapsed else 'did not collapse'}: it was "
        f"{mass(capture.observed[capture.check])} in {hindsight.year}, against a forecast of "
        f"{mass(capture.forecast[capture.check])}, while {sustainability(hindsight)}."
    )


def _values(study: Study) -> dict[str, object]:
    ocean, plan, levers, spread = study.ocean, study.plan, study.levers, study.spread
    capture = study.hindsight.capture
    return {
        "growth_rate": ocean.growth_rate,
        "carrying_capacity_mt": ocean.carrying_capacity,
        "msy_mt": study.msy,
        "excess_removals_mt": study.reported_removals - study.msy,
        "base_stock_from_table_mt": study.recorded.final,
        "base_stock_from_model_mt": study.modelled.final,
        "present_stock_mt": study.forecast.at(study.parameters.present_year),
        "demand_level_per_mt_year": study.fitted.demand_level,
        "demand_growth": study.fitted.demand_growth,
        "crisis_line_mt": study.crisis_line,
        "crisis_year": study.forecast.crisis_year,
        "averting_demand_growth": levers.demand_growth,
        "averting_aquaculture_growth": levers.aquaculture_growth,
        "averting_bycatch_factor": levers.bycatch_factor,
        "ocean_msy_mt": {region.name: region.msy for region in study.regions},
        "ocean_stock_share": {region.name: region.stock_share for region in study.regions},
        "opening_quota_mt": plan.quotas[0],
        "policy_crisis_year": plan.phased.crisis_year,
        "largest_shortfall": plan.supply().shortfall,
        "largest_shortfall_year": plan.supply().worst_year,
        "check_year": study.hindsight.year,
        "forecast_catch_mt": capture.forecast[capture.check],
        "observed_catch_mt": capture.observed[capture.check],
        "crisis_year_quartiles": [
            quartile if quartile < spread.last_year else None
            for quartile in (spread.quantile(q).value for q in (0.25, 0.5, 0.75))
        ],
        "no_crisis_share": spread.no_crisis.value,
        "total_sobol_indices": {
            it.name: index
            for it, index in zip(spread.inputs, spread.indices.total.value, strict=True)
        },
    }
