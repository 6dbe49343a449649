"""The rule that gives the advice, against its definition in docs/assessment-methods.md."""

from dataclasses import replace

import numpy as np
import pytest

from fishcore.management.data import StockEstimate
from fishcore.management.default_rule import DefaultRule, decide
from fishcore.management.loop import first_catch, run
from tests.management.worlds import history, world

NAN = np.nan


def advised(index=(1,) * 9, status=1.5, msy=1000, healthy=False, recent=100.0, max_rise=0.2):
    catch = np.r_[np.full(len(index) - 3, 500.0), recent * np.array([0.5, 1, 1.5])]
    estimate = StockEstimate(*(np.array([it]) for it in (status, msy, 0.0, healthy)))
    return decide(catch[None], np.array([index], float), estimate, max_rise).catch.item()


@pytest.mark.parametrize(
    ("stock", "catch"),
    [
        ({}, 100),
        ({"index": [10] * 6 + [6] * 3}, 100),
        ({"index": [10] * 6 + [3] * 3}, 50),
        ({"index": [10] * 6 + [3] * 3, "healthy": True}, 50),
        ({"index": [1, 1, 28, 1, 1, 1, 3, 3, 3]}, 50),  # The peak is a mean of three.
        ({"index": [10, NAN] * 4 + [3, NAN] * 3}, 50),  # Of values, not of years.
        ({"index": [10] * 3 + [3] * 27}, 50),
        ({"index": [10] * 3 + [3] * 30}, 100),  # A peak over 30 years old is forgotten.
        ({"healthy": True}, 120),
        ({"healthy": True, "index": [1] * 7 + [0.91] * 2}, 120),
        ({"healthy": True, "index": [1] * 7 + [0.89] * 2}, 100),
        ({"healthy": True, "max_rise": 0.0}, 100),
        ({"healthy": True, "max_rise": 0.5}, 150),
        ({"healthy": True, "max_rise": None}, 850),
        ({"max_rise": None}, 100),
        ({"healthy": True, "msy": 100}, 85),
        ({"msy": 100, "status": 0.8}, 85 * 0.8),
        ({"msy": 100, "status": 0.4}, 85 * 0.4 * 0.8),
        ({"status": 0.29}, 0),
        ({"healthy": True, "index": [NAN] * 9}, 80),
        ({"healthy": True, "index": [1] * 6 + [NAN] * 3}, 120),
        ({"healthy": True, "index": [1] * 5 + [NAN] * 4}, 80),
        ({"healthy": True, "index": [NAN] * 5 + [1] * 4}, 80),
        ({"healthy": True, "recent": 0.0}, 0),
        ({"healthy": True, "recent": 0.0, "max_rise": None}, 850),
    ],
)
def test_the_catch(stock, catch):
    assert advised(**stock) == pytest.approx(catch)


def test_worse_news_never_raises_the_catch_and_no_unit_moves_it():
    random = np.random.default_rng(0)
    for _ in range(300):
        index = random.lognormal(0, 0.4, 12)
        stock = {"status": random.uniform(0.2, 2), "msy": random.uniform(50, 300), "healthy": True}
        catch = advised(index, **stock)
        assert advised(1e6 * index, **stock) == pytest.approx(catch)
        assert advised(np.r_[index[:-1], 0.7 * index[-1]], **stock) <= catch * (1 + 1e-12)
        for worse in ({"healthy": False}, {"status": 0.9 * stock["status"]}, {"msy": 50}):
            assert advised(index, **stock | worse) <= catch


def test_the_cap_holds_in_every_year_of_the_loop():
    """A stock near K that is known to be healthy, and whose MSY is ten times its catch."""
    past = history(start=950.0)
    called = replace(past.prior, not_overfished=True, gives_verdicts=True)
    past = replace(past, catch=np.full(10, 10.0), prior=called)
    catch = 100 * run(DefaultRule(), past, world(start=950.0)).catch[:, 0]
    record = np.r_[past.catch, catch]
    assert catch[:2] == pytest.approx([12, 12])
    assert catch[2:] == pytest.approx([1.2 * record[t + 6 : t + 9].mean() for t in range(2, 30)])


def test_a_kind_of_fit_that_gives_no_verdict_gets_no_rise_in_the_loop_either():
    past = replace(history(start=950.0), catch=np.full(10, 10.0))
    assert 100 * run(DefaultRule(), past, world(start=950.0)).catch == pytest.approx(10)


def test_the_fallback_for_no_index_holds_in_every_year_of_the_loop():
    blind = replace(history(start=800.0), index=np.full(10, NAN))
    result = run(DefaultRule(), blind, world(start=800.0))
    record = np.r_[blind.catch, 100 * result.catch[:, 0]]
    assert first_catch(DefaultRule(), blind) == record[10] == pytest.approx(80)
    assert record[12:] == pytest.approx([0.8 * record[t + 6 : t + 9].mean() for t in range(2, 30)])
    assert not result.unanswered.any()
