"""With each input well up and well down, a study's advice is feasible and agrees with itself."""

import re
from contextlib import suppress

import numpy as np
import pytest
from pydantic import ValidationError

from fishcore import catalogue
from fishcore.dynamics.risk import simulate
from fishcore.dynamics.solvers import solve
from fishcore.inputs import toml
from fishcore.inputs.schema import settings
from fishcore.models.fishery import Fishery
from fishcore.models.harvest import ConstantYield
from fishcore.studies.bioeconomic import text as bioeconomic_text
from fishcore.studies.ocean import data
from tests.pages import proper_words

QUICK = {"risk.runs": 300, "trust.samples": 32, "runs.step": 0.2}


def with_values(published, values):
    contents = published.model_dump()
    for key, value in values.items():
        *tables, name = key.split(".")
        table = contents
        for step in tables:
            table = table.get(step, {})
        if name in table:
            table[name] = value
    return type(published).model_validate(contents)


def swept(published):
    """The inputs with each one in turn at a third and at three times, where that is allowed."""
    for setting in settings(published):
        if setting.key in QUICK or not isinstance(setting.value, float | int | tuple):
            continue
        for factor in (1 / 3, 3):
            moved = np.multiply(setting.value, factor)
            moved = moved.round().astype(int) if isinstance(setting.value, int) else moved
            with suppress(ValidationError):
                change = {setting.key: moved.tolist()}
                yield change, with_values(published, QUICK | change)


def figure(pattern, text):
    found = re.search(pattern.replace("#", r"([\d,]+(?:\.\d+)?)"), text)
    return found and float(found[1].replace(",", ""))


def check_chinook(study, advice):
    effort = figure("(?:hold it to|a constant effort of) # per year", advice)
    assert (effort is None) == ("Do not fish" in advice)
    if effort is not None:
        given = study.parameters.risk
        other_draws = given.model_copy(update={"seed": 99, "runs": 1000})
        fishery, start = study.salmon.fished(effort), study.parameters.salmon.initial_stock
        runs = simulate(fishery, start, other_draws, count_error=given.count_error)
        sampling = 3 * np.sqrt(given.tolerance / given.runs)
        assert runs.risk(study.salmon.law.threshold).value <= given.tolerance + sampling
        assert effort <= figure("fish at no more than # per year", advice)


def check_harvest(study, advice):
    if (quota := figure("(?:no more than|a quota at) # tonnes a year", advice)) is not None:
        assert quota < figure("stay below # tonnes a year", advice)
        assert study.stock.years_to_extinction(quota, study.parameters.initial_stock) is None
    assert (quota is None) == ("Do not fish" in advice)
    assert (figure("use .*? at # per year", advice) or 0) <= study.parameters.growth_rate / 2


def check_ocean(study, advice):
    adopts = "Phase the quotas in" in advice or "Impose the quotas" in advice
    refuses = re.search("source's quotas( are not needed|:)|Set no quota from these", advice)
    assert adopts != bool(refuses)
    assert adopts or not re.search("hold the catch to|under a strict quota|above the quota", advice)
    if landings := figure("(?:landings under|landing more than) # Mt", advice):
        removals = ConstantYield(0.99 * landings * study.parameters.bycatch_factor)
        start, growth = study.outlook.start, study.ocean.growth
        stocks = solve(Fishery(growth, removals), start, np.array([0.0, 1000.0]))
        assert stocks[-1] >= min(start, growth.msy_stock)


def check_bioeconomic(study, advice):
    given = study.parameters
    if limit := figure("Limit the yield to # fish", advice):
        assert limit <= given.growth_rate * given.carrying_capacity / 4
    assert not ("Do not fish" in advice and limit)
    run = given.model.run(given.state, 1000)
    moved = "rises" if run.price[-1] > given.start.price else "falls"
    assert f"the price {moved}" in bioeconomic_text.drift(study)


def check_trout(study, advice):
    fish = figure("(?:Stock at least|A stocking of) # (?:[a-z]+ trout|is enough)", advice)
    assert (fish is None) == ("Do not count on stocking" in advice)
    if fish:
        pond = study.choice
        assert fish >= 100 * study.stocking
        assert solve(pond.fishery, fish / 100, np.array([0.0, 1200.0]))[-1] > pond.capacity / 3


@pytest.mark.slow
@pytest.mark.parametrize(
    "check", [check_chinook, check_harvest, check_ocean, check_bioeconomic, check_trout]
)
def test_the_advice_holds_together(root, check):
    key = check.__name__.removeprefix("check_")
    package = catalogue.module(key)
    published = toml.load(root / f"data/published/{key}.toml", package.Parameters)
    tables = ()
    if key == "ocean":
        capture, observed = root / data.PUBLISHED_CAPTURE, root / data.OBSERVED
        tables = data.read_capture(capture), data.read_observed(observed)
    cases = list(swept(published))
    assert len(cases) > 20
    for change, parameters in cases:
        study = package.Study(parameters, *tables)
        found = study.findings
        advice = " ".join((*found.source_advice, *found.added_advice))
        print(change)  # Shown only if the next lines fail.
        assert "±" not in proper_words(f"{found.headline} {found.verdict} {advice}")
        check(study, advice)
