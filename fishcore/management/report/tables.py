"""The rules, their scores, and their risk under each stress. `tag` keeps stocks' tables apart."""

from collections.abc import Iterable

import pandas as pd

from fishcore.exhibits.exhibit import Table
from fishcore.exhibits.markup import markdown
from fishcore.formatting import fixed, number, percent, share
from fishcore.management.advice import risk, risk_and_error, risk_years, yield_and_error
from fishcore.management.evaluation import Evaluation, Result, Trial
from fishcore.management.rules import Rule

_ORIGINS = {"paper": "A paper", "agency": "An agency", "own": "You"}


def definitions(rules: Iterable[Rule]) -> Table:
    rows = [(it.name, _ORIGINS[it.origin], it.summary, it.setting) for it in rules]
    return Table(
        name="rules",
        caption="The rules. Each has one lever, and its standard setting is the last column.",
        rows=pd.DataFrame(rows, columns=["Rule", "From", "What it does", "Lever"]),
    )


def _short(probability: float) -> str:
    return risk(probability).replace("under ", "<").replace("over ", ">")


def _catch(found: Trial) -> str:
    return "" if found.next_catch is None else number(found.next_catch)


def _next_catch(found: Evaluation) -> str:
    return f"Next catch ({found.case.unit})" if found.case.unit else "Next catch"


def _every_score(trials: Iterable[Trial]) -> pd.DataFrame:
    return pd.DataFrame([{"rule": it.rule.name} | it.as_dict() for it in trials])


def standard(found: Evaluation, tag: str = "") -> Table:
    trials = [it.standard for it in found.results]
    rows = [
        {
            "Rule": it.rule.name,
            _next_catch(found): _catch(it),
            "Risk 1": _short(it.scores.risk1),
            "Risk 2": _short(it.scores.risk2),
            "Risk 3": _short(it.scores.risk3),
            "Kobe green": percent(it.scores.kobe_green),
            "Yield": percent(it.scores.relative_yield),
            "Variation": percent(it.scores.catch_variation),
            "Years closed": fixed(it.scores.years_closed, 1),
        }
        for it in trials
    ]
    return Table(
        name=f"rules-standard{tag}",
        caption=f"The rules at their standard settings, with risks for {risk_years(found.case)}.",
        rows=pd.DataFrame(rows),
        data=_every_score(trials),
    )


def tuned(found: Evaluation, tag: str = "") -> Table:
    def row(result: Result) -> dict[str, str]:
        if not (it := result.tuned):
            return {"Rule": result.name, "Setting": "none is safe"}
        return {
            "Rule": markdown("**{name}**", name=result.name) if result is first else result.name,
            "Setting": it.rule.setting + " (not confirmed)" * (not it.safe),
            _next_catch(found): _catch(it),
            "Risk 3": risk_and_error(it.scores),
            "Yield": yield_and_error(it),
            "Variation": percent(it.scores.catch_variation),
        }

    first = found.recommended
    order = sorted(
        found.results,
        key=lambda it: (not it.best.safe, not it.tuned, -it.best.scores.relative_yield),
    )
    return Table(
        name=f"rules-tuned{tag}",
        caption=f"The rules tuned to a risk within {share(found.case.tolerance)}, and scored on "
        "fresh draws, with standard errors. The recommended rule, if any, is in bold.",
        rows=pd.DataFrame(map(row, order)),
        data=_every_score(it.best for it in order),
    )


def stresses(found: Evaluation, tag: str = "") -> Table:
    def cell(probability: float) -> str:
        text = _short(probability)
        return markdown("**{text}**", text=text) if probability > found.case.tolerance else text

    results = (*found.results, found.unfished)
    rows = [
        {"Rule": it.name} | {s.label: cell(o.scores.risk3) for s, o in it.outcomes.items()}
        for it in results
    ]
    data = [
        {"rule": it.name, "stress": stress.key} | outcome.scores.as_dict()
        for it in results
        for stress, outcome in it.outcomes.items()
    ]
    return Table(
        name=f"rules-stresses{tag}",
        caption="Risk 3 under each stress, in bold where it is over the limit. Each rule is at its "
        "tuned setting, or at its standard one if it has none.",
        rows=pd.DataFrame(rows),
        data=pd.DataFrame(data),
    )
