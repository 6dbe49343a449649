"""The study against the source's printed values, closed forms and independent recomputation."""

from dataclasses import replace

import numpy as np
import pytest

from fishcore.dynamics.regimes import Regime, long_run
from fishcore.models.bioeconomic import Order
from fishcore.studies.bioeconomic.model import (
    SOURCE_TEST,
    critical_rates,
    freezing_step,
    lever_settings,
    picked,
    zero_from,
)


def test_one_step_by_hand_in_each_order(study):
    # A yield of 1 earns 1 − 0.8, so effort goes to 0.26, and the stock gains 25 less the catch.
    published, described = picked(study.as_published.run, 1), picked(study.as_described.run, 1)
    assert list(vars(published).values()) == pytest.approx([73.7, 0.26, 1.0049, 1.0, 0.2])
    assert list(vars(described).values()) == pytest.approx([74.0, 0.26, 1.0049, 1.0, 0.2])


def test_a_held_price_leads_to_the_open_access_equilibrium(study):
    end = picked(study.as_published.runs[0.0], -1)
    assert (end.stock, end.effort, end.profit) == pytest.approx((40, 6, 0), abs=1e-8)


def test_the_printed_critical_rate(study, published):
    assert study.as_published.critical_rate == pytest.approx(2.640154, abs=5e-7)
    either_side = published.model.with_growth_rate(np.array([2.640154, 2.640155]))
    assert SOURCE_TEST.passes(either_side, published.state).tolist() == [True, False]


@pytest.mark.parametrize(
    ("lever", "settings", "expected"),
    [
        ("reinvestment", [0.2, 0.4], [3.037, 2.254]),
        ("catchability", [0.15, 0.2], [2.129, np.nan]),
        ("cost", [0.5, 0.9], [np.nan, 2.886]),
    ],
)
def test_critical_rates_found_by_another_program(published, lever, settings, expected):
    found = critical_rates(replace(published.model, **{lever: np.array(settings)}), published.state)
    assert found == pytest.approx(expected, abs=5e-4, nan_ok=True)


def test_searching_many_at_once_equals_trying_one_rate_at_a_time(study, published):
    sweep = study.sweep("reinvestment")
    model = replace(published.model, reinvestment=sweep.settings)
    rates, strides = np.ones(50), np.ones(50)
    while (searching := strides > 1e-5).any():
        passed = SOURCE_TEST.passes(model.with_growth_rate(rates + strides), published.state)
        rates += strides * (passed & searching)
        strides[~passed] *= 0.9
    assert sweep.as_published.tolist() == rates.tolist()


def test_the_search_overshoots_the_onset_of_chaos(study):
    assert study.fixed_effort_critical_rate == pytest.approx(3.049, abs=5e-4)
    assert study.robustness.onset_of_chaos == pytest.approx(2.58995, abs=2e-5)


def test_rates_below_the_critical_one_fail_and_kill(study, published):
    assert study.robustness.first_failure == pytest.approx(2.445)
    runs = [published.model.with_growth_rate(it).run(published.state, 30) for it in (2.5, 2.64)]
    assert [zero_from(run.stock) for run in runs] == [7, 19]


def test_the_published_limit_freezes_the_program(study):
    end = picked(study.frozen, -1)
    assert freezing_step(study.as_published.run, 10) == 5
    assert (end.stock, end.catch, end.profit) == pytest.approx((47.088, 22.646, 10.164), abs=5e-4)


def test_a_real_cap_follows_its_closed_forms(study):
    for reading in (study.as_published, study.as_described):
        end = picked(reading.capped, -1)
        assert (end.stock, end.profit) == pytest.approx((50 + 1500**0.5, 1 / 30))
    caps = study.robustness.caps.caps[:49]  # Those below the largest sustainable yield.
    assert study.robustness.caps.profit[:49] == pytest.approx(1e-4 * caps * (50 - caps) / 1.2)
    assert study.robustness.held_price_caps.profit == pytest.approx(0, abs=1e-9)


def test_a_cap_at_which_fishing_stops_follows_its_closed_forms(study):
    """The stock is the upper root of g(N) = Q, and the effort that is paid for is Q/(vN)."""
    stock = 50 + 1500**0.5
    for reading in (study.as_published, study.as_described):
        end = picked(reading.closed_at_steady_price, -1)
        assert (end.stock, end.effort) == pytest.approx((stock, 100 / stock))
        assert end.profit == pytest.approx(10 - 400 / stock) == pytest.approx(5.492, abs=5e-4)
    caps = study.robustness.closing_caps
    assert (caps.caps[caps.best], caps.profit[caps.best]) == pytest.approx((21, 9))


def test_the_best_fixed_effort_earns_the_rent(study):
    # Effort 3 holds 70 fish and lands 21, at a cost of 12.
    assert (study.robustness.best_effort, study.robustness.best_effort_profit) == pytest.approx(
        (3, 9)
    )


def test_the_described_map_loses_its_equilibrium_where_the_determinant_says(study, published):
    assert study.robustness.described_reinvestment_limit == pytest.approx(1 / 6)
    model = replace(published.model, order=Order.SIMULTANEOUS, reinvestment=np.array([0.15, 0.18]))
    assert long_run(model, published.state).regime.tolist() == [Regime.STEADY, Regime.CYCLE]


def test_a_lever_searched_beside_the_others_ends_where_it_would_alone(study, published):
    reading = study.as_published
    alone = replace(reading.model, cost=lever_settings(reading.model, "cost"))
    expected = critical_rates(alone, published.state)
    assert np.array_equal(reading.critical_rates("cost"), expected, equal_nan=True)
