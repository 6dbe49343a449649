"""Each rule of an assessment's advice, on projections whose risks are set on either side of it."""

from dataclasses import replace

import numpy as np
import pytest

from fishcore.assessment import Retrospective, Risk, advice, advise, assess, project, simulate
from fishcore.assessment.calibration import Calibrated
from fishcore.assessment.checks import retrospective_verdict
from fishcore.assessment.next_catch import NextCatch

STEADY = Retrospective((), {"B_over_Bmsy": 0.0})


@pytest.fixture(scope="module")
def fit(likelihood_fit):
    assert likelihood_fit.series.catch.max() > 1.2 * likelihood_fit.estimates["MSY"].value
    return likelihood_fit


@pytest.fixture
def next_catch(monkeypatch):
    """Sets next year's catch, at first to more than any quota."""

    def set_to(value):
        monkeypatch.setattr(advice, "next_catch", lambda *_: NextCatch(value, "hockey-stick", "."))

    set_to(1e6)
    return set_to


def with_risks(fit, risks=None):
    """The projections, with no risk but for the quotas named, in percent of MSY."""

    def risky(projection):
        named = {f"Quota of {share}% of MSY": pair for share, pair in (risks or {}).items()}
        ending, on_the_way = named.get(projection.label, (0, 0))
        if projection.kind == "current-catch":
            ending = 1
        return replace(projection, below_bmsy=Risk(ending, 0), below_limit=Risk(on_the_way, 0))

    return [risky(projection) for projection in project(fit)]


@pytest.mark.parametrize(
    ("risks", "share"),
    [
        ({}, 1.0),
        ({100: (0.40, 0.10)}, 1.0),
        ({100: (0.41, 0.0)}, 0.8),
        ({100: (0.0, 0.11)}, 0.8),
        ({100: (0.5, 0.0), 80: (0.0, 0.2), 60: (0.3, 0.05)}, 0.6),
    ],
)
def test_the_quota_is_the_largest_within_both_risks_and_msy(fit, next_catch, risks, share):
    """The limits are those of docs/assessment-methods.md: 40% and 10%."""
    found = advise(fit, with_risks(fit, risks), STEADY)
    assert found.quota == pytest.approx(share * fit.estimates["MSY"].value)
    assert found.confident
    assert found.recommendations[2].startswith("If one quota must stand until 2020")


def test_no_quota_is_advised_where_none_is_safe(fit):
    found = advise(fit, with_risks(fit, dict.fromkeys((20, 40, 60, 80, 100), (0, 0.11))), STEADY)
    assert found.quota is None
    assert found.next_catch > 0
    assert found.recommendations[2].startswith("No fixed quota")


def test_the_current_catch_is_the_quota_if_it_is_the_largest_that_is_safe(fit, next_catch):
    projections = with_risks(fit, dict.fromkeys((20, 40, 60, 80, 100), (1, 1)))
    projections[1] = replace(projections[1], quota=300.0, below_bmsy=Risk(0, 0))
    assert advise(fit, projections, STEADY).quota == 300


@pytest.mark.parametrize(("catch", "quota"), [(123.0, 123.0), (0.0, None)])
def test_the_quota_never_exceeds_the_next_catch(fit, next_catch, catch, quota):
    next_catch(catch)
    assert advise(fit, with_risks(fit), STEADY).quota == quota


@pytest.mark.parametrize(
    ("rho", "words"),
    [(-0.16, "may be too low"), (-0.15, None), (0.20, None), (0.21, "may be too high")],
)
def test_a_biased_retrospective_withholds_the_quota(fit, rho, words):
    """Hurtado-Ferro and others (2015) give the limits of −0.15 and 0.20."""
    retro = Retrospective((), {"B_over_Bmsy": rho})
    found = advise(fit, with_risks(fit), retro)
    assert (found.quota is None) == bool(words)
    assert ("retrospective check failed" in found.basis) == bool(words)
    assert (words or "inside the usual limits") in retrospective_verdict(retro)


@pytest.mark.parametrize(
    ("chance", "words"),
    [
        (0.09, "very likely not"),
        (0.1, "probably not"),
        (0.4, "possibly"),
        (0.6, "probably"),
        (0.9, "very likely"),
    ],
)
def test_the_words_for_status_follow_its_chance(fit, monkeypatch, chance, words):
    monkeypatch.setattr(Calibrated, "overfished", chance)
    monkeypatch.setattr(Calibrated, "overfishing", 0.0)
    status = advise(fit, with_risks(fit), STEADY).status
    assert f"was {words} overfished (a chance of {chance:.0%}" in status
    assert "very likely not being fished too hard (a chance of under 1%" in status


def test_each_method_has_its_own_caution(fit):
    assert "risks are probably too low" in advise(fit, with_risks(fit), STEADY).recommendations[-1]
    guess = assess(simulate(indices=0).series, draws=100)
    found = advise(guess, with_risks(guess))
    assert found.quota is None
    assert "Taken at face value" in found.status
    assert "Collect an index" in found.recommendations[-1]


@pytest.mark.parametrize(
    ("level", "risks"), [(0.55, (1, 0, 0)), (0.45, (1, 1, 0)), (0.11, (1, 1, 0)), (0.09, (1, 1, 1))]
)
def test_the_risks_are_of_bmsy_half_of_it_and_a_twentieth_of_k(fit, level, risks):
    """A stock that hardly grows stays, unfished, at this share of Bmsy, which is K/2."""
    stocks = fit.fit.ensemble
    held = np.broadcast_to(level * stocks.capacity / 2, stocks.biomass.shape)
    still = replace(stocks, rate=1e-9 * stocks.rate, biomass=held)
    idle = project(replace(fit, fit=replace(fit.fit, ensemble=still)))[0]
    assert tuple(r.probability for r in (idle.below_bmsy, idle.below_limit, idle.collapse)) == risks
