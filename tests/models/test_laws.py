import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from fishcore.models import growth, harvest
from fishcore.models.fishery import Fishery

STOCKS = np.linspace(1, 120, 25)


@pytest.mark.parametrize(
    "law",
    [
        growth.Logistic(0.4, 100),
        growth.Threshold(0.4, 100, 15),
        growth.Fox(0.4, 100),
        growth.PellaTomlinson(0.4, 100, 2.5),
        growth.PellaTomlinson(0.4, 100, 0.1),
    ],
)
def test_the_closed_form_peak_is_the_numerical_one(law):
    peak = minimize_scalar(lambda y: -law(y), bounds=(15, 100), options={"xatol": 1e-9})
    assert law.msy_stock == pytest.approx(peak.x, rel=1e-6)
    assert growth.msy(law) == pytest.approx(-peak.fun)
    assert (law(0.0), law(100.0)) == (0, 0)


@pytest.mark.parametrize(("shape", "law"), [(1, growth.Logistic), (1e-9, growth.Fox)])
def test_pella_tomlinson_holds_schaefer_and_fox(shape, law):
    general = growth.PellaTomlinson(0.4, 100, shape)
    assert general(STOCKS) == pytest.approx(law(0.4, 100)(STOCKS))


def test_the_logistic_reference_points_are_schaefers():
    law = growth.Logistic(0.4, 100)
    assert (growth.msy(law), growth.msy_effort(law)) == pytest.approx((0.4 * 100 / 4, 0.4 / 2))


@pytest.mark.parametrize(
    ("law", "catches"),
    [
        (harvest.NoHarvest(), [0, 0, 0]),
        (harvest.ConstantEffort(0.5), [0.5, 1.5, 3]),
        (harvest.ConstantYield(2), [2, 2, 2]),
        (harvest.Sigmoid(4, 9), [0.4, 2, 3.2]),
        (harvest.HockeyStick(0.5, limit=2, trigger=4), [0, 0.75, 3]),
    ],
)
def test_harvest_laws_at_stocks_of_1_3_and_6(law, catches):
    assert law(np.array([1.0, 3.0, 6.0])) == pytest.approx(catches)


def test_a_fishery_broadcasts_over_its_parameters():
    fishery = Fishery(growth.Logistic(1, 100), harvest.ConstantEffort(np.array([0, 0.5, 1])))
    assert fishery(50.0) == pytest.approx([25, 0, -25])
