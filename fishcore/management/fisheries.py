"""A stock with no data made ready for the loop, from its growth law or from a fishery's file."""

import math
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fishcore.errors import InputError
from fishcore.formatting import number
from fishcore.inputs import toml
from fishcore.inputs.rule_settings import RuleSettings
from fishcore.inputs.schema import RiskSettings
from fishcore.management.cases import Case, given_or, overridden, prior_of
from fishcore.management.loop import History, OperatingModel
from fishcore.management.operating_models import Biomass
from fishcore.management.own_rules import PresentLaw, from_tables
from fishcore.management.rules import BLIM, standard_rules
from fishcore.models.growth import BoundedGrowth, Threshold, msy, msy_effort
from fishcore.studies.fishery.model import Study
from fishcore.studies.fishery.parameters import FisheryFile

_STEADY_YEARS = 10
_FASTEST = 1.5
_MOST_STEPS = 40
_IN_A_YEAR = {"hour": 8766, "day": 365.25, "week": 365.25 / 7, "month": 12, "quarter": 4}
_IN_A_YEAR |= {"year": 1, "decade": 0.1}


class UntestableError(InputError):
    """The stock is sound, but yearly rules mean nothing for it."""


def from_law(
    name: str,
    unit: str,
    growth: BoundedGrowth,
    *,
    start: float,
    catch: float,
    risk: RiskSettings,
    danger: float,
    settings: RuleSettings,
) -> Case:
    """A stock with no data, in continuous time. Its index is a count of the stock itself.

    Its past is taken to be ten steady years at the `start` and the `catch`. Blim is ICES's, or the
    stock `danger` if that is higher.
    """
    capacity, fmsy, bmsy = growth.carrying_capacity, msy_effort(growth), float(growth.msy_stock)
    steps = max(4, math.ceil(2 * growth(0.999 * capacity) / (0.001 * capacity)))
    if fmsy > _FASTEST or steps > _MOST_STEPS:
        raise UntestableError(
            f"this stock renews itself within a year (Fmsy is {number(fmsy)} per year), so rules "
            "that act once a year on older counts cannot be tested on it"
        )
    draw = partial(_supposed, growth, start, steps, risk, settings)
    prior = replace(prior_of(draw, start / bmsy, float(msy(growth))), fmsy=fmsy, index=start)
    catches, counts = np.full(_STEADY_YEARS, catch), np.full(_STEADY_YEARS, start)
    return Case(
        name,
        unit,
        None,
        History(catches, counts, prior, settings.last_advice),
        draw,
        settings,
        (*standard_rules(), *from_tables(settings.own)),
        risk.seed,
        limit=max(BLIM, danger / bmsy),
        tolerance=settings.tolerance or risk.tolerance,
        has_threshold=isinstance(growth, Threshold),
    )


def _supposed(
    law: Any,
    start: float,
    steps: int,
    risk: RiskSettings,
    settings: RuleSettings,
    count: int,
    random: np.random.Generator,
) -> OperatingModel:
    """Each parameter and the start are out by a lognormal factor of their own."""
    factors = {it.name: random.lognormal(0.0, risk.parameter_error, count) for it in fields(law)}
    growth = replace(law, **{name: getattr(law, name) * by for name, by in factors.items()})
    stock = Biomass.of(growth, start / random.lognormal(0.0, risk.count_error, count), steps)
    process = given_or(settings.process_error, risk.noise)
    return OperatingModel(
        stock, stock.bmsy, process, given_or(settings.index_error, risk.count_error)
    )


def from_fishery(study: Study) -> Case:
    """A file of data/fisheries/, with its rates and its noise turned into yearly ones."""
    file, period = study.file, study.terms.period
    periods, law = _IN_A_YEAR.get(period, 1), study.fishery.harvest
    noise = file.risk.noise * math.sqrt(periods)
    if noise > 1 and file.rules.process_error is None:
        raise UntestableError(
            f"a noise of {number(file.risk.noise)} each {period} comes to {number(noise)} a year, "
            "which is too much to test yearly rules; lower it, or give rules.process_error"
        )
    growth: Any = study.growth
    case = from_law(
        file.name,
        file.units.stock,
        replace(growth, rate=periods * growth.rate),
        start=file.starts[0],
        catch=periods * float(law(file.starts[0])),
        risk=file.risk.model_copy(update={"noise": noise}),
        danger=study.collapse_level,
        settings=file.rules,
    )
    notes = [f"The rules act once a year, so the file's rates per {period} are made yearly ones."]
    if period not in _IN_A_YEAR:
        notes = [f"The rules act once a year, and each {period} is taken to be one."]
    present = [PresentLaw.of(law, periods)] if study.lever else []
    return replace(
        case, rules=(*present, *case.rules), notes=() if period == "year" else tuple(notes)
    )


def fishery_case(path: Path, settings: Mapping[str, Any], seed: int | None = None) -> Case:
    written = toml.parse(path)
    if not {"growth", "harvest", "starts"} & written.keys():
        cause = "describes no fishery; for a stock, name its catch file and not its settings"
        raise InputError.at(path, "", cause)
    if seed is not None and isinstance(risk := written.get("risk", {}), dict):
        written["risk"] = risk | {"seed": seed}
    file = toml.checked(path, written, FisheryFile)
    file = file.model_copy(update={"rules": overridden(file.rules, settings, path)})
    try:
        return from_fishery(Study(file))
    except UntestableError as error:
        raise InputError.at(path, "", str(error)) from None
