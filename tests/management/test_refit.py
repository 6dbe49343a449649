"""The manager's model, against the exact posterior's peak and against known model."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from fishcore.management.loop import OperatingModel, run
from fishcore.management.operating_models import Biomass
from fishcore.management.refit import CONVERGED, Refit
from fishcore.management.rules import IcesHockeyStick
from fishcore.models.growth import Schaefer
from tests.management.worlds import history, rule, world


@pytest.fixture(scope="module")
def last_year():
    """The data, fit and truth of the last decision, for stocks drawn from the manager's prior."""
    random, count, seen = np.random.default_rng(1), 1000, []
    status, msy, fmsy, index = np.array([[1], [100], [0.2], [500]]) * random.lognormal(
        0, 0.2, (4, count)
    )
    stock = Biomass.of(Schaefer(2 * fmsy, 2 * msy / fmsy), status * msy / fmsy)
    base = world(count=count, noise=0.05, miscount=0.1)
    drawn = replace(base, model=OperatingModel(stock, index / status, 0.05, 0.1))
    spy = rule(lambda data: seen.append(data) or IcesHockeyStick().advise(data))
    found = run(spy, history(), drawn)
    return seen[-1], found.status[-2] * msy, found


def test_its_stated_error_covers_the_true_catch_at_fmsy(last_year):
    data, truth, found = last_year
    fit = data.estimate
    errors = np.log(fit.status * fit.msy / truth) / fit.catch_error
    assert np.mean(np.abs(errors) < 1.96) == pytest.approx(0.95, abs=0.03)
    assert np.nanmedian(fit.catch_error) < np.hypot(0.2, 0.2)  # It has learnt since its prior.
    assert found.unanswered.mean() < 0.01


def test_it_finds_the_peak_that_scipy_finds_with_every_shock_free(last_year):
    data = last_year[0]

    def residuals(x, catch, index):
        status, msy, fmsy, first_index = np.array([1, 100, 0.2, 500]) * np.exp(0.2 * x[:4])
        path = [status]
        for taken, shock in zip(catch[:-1], x[4:], strict=True):
            now = path[-1]
            path.append(
                max(now + fmsy * (now * (2 - now) - taken / msy), 0.01) * np.exp(0.05 * shock)
            )
        return np.append(x, np.log(index * status / first_index / path) / 0.1)

    for row in range(6):
        catch, index = data.catch[row, 10:], data.index[row, 10:]
        best = least_squares(residuals, np.zeros(3 + len(catch)), args=(catch, index)).x
        assert data.estimate.msy[row] == pytest.approx(100 * np.exp(0.2 * best[1]), rel=0.04)


def test_going_on_from_the_last_fit_gives_what_a_new_fit_does(last_year):
    data = last_year[0]
    afresh = Refit()(data)
    assert np.nanquantile(np.abs(np.log(afresh.status / data.estimate.status)), 0.9) < CONVERGED / 2
    assert np.isnan(afresh.status).mean() < 0.03


def test_impossible_data_fail_their_own_replicate_alone(last_year):
    data = last_year[0]
    index = data.index.copy()
    index[0, -3] = 0.0
    spoilt, sound = Refit()(replace(data, index=index)), Refit()(data)
    assert np.isnan(spoilt.status[0])
    assert spoilt.status[1:] == pytest.approx(sound.status[1:], nan_ok=True)
