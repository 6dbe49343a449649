"""The sentences of the harvest page whose wording depends on a result."""

from fishcore.studies.harvest import Study
from fishcore.studies.harvest.shock import Shock
from fishcore.wording import counted, number


def quota_equilibria(study: Study) -> str:
    quota = study.parameters.quota
    lead = f"A quota of {number(quota)} tonnes a year"
    match [number(point.stock) for point in study.stock.quota_equilibria(quota)]:
        case [low, high]:
            return f"{lead} holds the stock at {high} tonnes, with a tipping point at {low}."
        case [middle]:
            return f"{lead} has a single, semi-stable equilibrium, at {middle} tonnes."
    return f"{lead} has no equilibrium, and exhausts any stock."


def matched_catch(study: Study) -> str:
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
