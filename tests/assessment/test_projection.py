from dataclasses import astuple

import numpy as np
import pytest

from fishcore.assessment import Retrospective, advise, assess, kobe, project, simulate


def precise(**history):
    stock = simulate(process_sd=0.0, observation_sd=0.01, **history)
    return stock, assess(stock.series, method="observation", draws=200)


def test_each_policy_settles_at_its_closed_form():
    stock, fit = precise()
    ends = {each.label: each for each in project(fit, years=200)}
    expected = {
        "No fishing": 2.0,
        "Fishing at Fmsy": 1.0,
        "Hockey-stick rule": 2 - 0.8,
        "Quota of 60% of MSY": 1 + np.sqrt(1 - 0.6),
        "Quota of 120% of MSY": 0.0,
    }
    for label, level in expected.items():
        assert ends[label].b_over_bmsy.value[-1] == pytest.approx(level, abs=0.002), label
    assert ends["Fishing at Fmsy"].catch.value[-1] == pytest.approx(stock.truth["MSY"], rel=0.01)
    assert ends["Quota of 120% of MSY"].collapse.probability == 1
    assert ends["Quota of 120% of MSY"].catch.upper[-1] == 0
    assert ends["Current catch"].quota == stock.series.catch[-1]
    assert ends["No fishing"].years[0] == stock.series.years[-1] + 1


def test_risk_rises_with_the_quota_and_carries_its_error(likelihood_fit):
    risks = [each.below_bmsy for each in project(likelihood_fit) if each.kind == "quota"]
    chances = np.array([risk.probability for risk in risks])
    assert np.all(np.diff(chances) >= 0)
    assert np.any((chances > 0) & (chances < 1))
    errors = [risk.standard_error for risk in risks]
    assert errors == pytest.approx(np.sqrt(chances * (1 - chances) / 1000))


@pytest.mark.parametrize(
    ("history", "quadrant"),
    [
        ({"peak": 0.8, "final": 0.5}, (1, 0, 0, 0)),
        ({"peak": 0.3, "final": 1.3, "years": 12}, (0, 1, 0, 0)),
        ({"peak": 2.2, "final": 0.7, "years": 25}, (0, 0, 1, 0)),
        ({"peak": 1.6, "final": 1.6}, (0, 0, 0, 1)),
    ],
)
def test_status_follows_the_true_quadrant(history, quadrant):
    stock, fit = precise(**history)
    assert quadrant[2 * (stock.truth["B_over_Bmsy"] < 1) + (stock.truth["F_over_Fmsy"] > 1)]
    assert astuple(kobe(fit)) == pytest.approx(quadrant, abs=0.02)
    assert quadrant[2 * (fit.calibrated.overfished > 0.5) + (fit.calibrated.overfishing > 0.5)]


def test_a_healthy_stock_gets_a_quota_and_a_depleted_one_must_rebuild():
    stock, healthy = precise(peak=0.8, final=0.5)
    advice = advise(healthy, project(healthy), max_rise=None)
    assert advice.confident
    assert 0.7 * stock.truth["MSY"] < advice.quota <= advice.next_catch < stock.truth["MSY"]
    _, depleted = precise(peak=2.2, final=2.2, growth_rate=0.2)
    advice = advise(depleted, project(depleted))
    assert (advice.quota, advice.next_catch) == (None, 0)
    assert "until the stock rebuilds" in advice.recommendations[0]


def test_advice_stops_at_the_largest_catch_on_record():
    stock, light = precise(peak=0.4, final=0.2)
    advice = advise(light, project(light), max_rise=None)
    assert advice.quota == stock.series.catch.max() < 0.8 * stock.truth["MSY"]


def test_no_confident_advice_from_a_warning_or_a_biased_retrospective(likelihood_fit):
    doubtful = assess(simulate(indices=0).series, resilience="medium", draws=100)
    biased = Retrospective((), {"B_over_Bmsy": 0.5})
    for fit, retro in ((doubtful, None), (likelihood_fit, biased)):
        advice = advise(fit, project(fit), retro)
        assert (advice.confident, advice.quota) == (False, None)
        assert "Do not set a quota" in " ".join(advice.recommendations)
        assert "screening assessment" in advice.caveat
