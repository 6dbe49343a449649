import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fishcore.dynamics.solvers import euler, march, runge_kutta, solve, time_grid, time_to_reach
from fishcore.models.fishery import Fishery
from fishcore.models.growth import Exponential, Logistic
from fishcore.models.harvest import ConstantYield

LOGISTIC = Logistic(0.8, 100)
CASES = {
    "logistic": (Fishery(LOGISTIC), lambda t: LOGISTIC.solution(5, t)),
    "exponential": (Fishery(Exponential(0.3)), lambda t: Exponential(0.3).solution(5, t)),
    "seasonal": (lambda y, t: y * np.cos(t), lambda t: 5 * np.exp(np.sin(t))),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("scheme", "order"), [(euler, 1), (runge_kutta, 4)])
def test_halving_the_step_shows_the_order(case, scheme, order):
    rate, exact = CASES[case]
    grids = [time_grid(6, step) for step in (0.02, 0.01)]
    coarse, fine = (np.abs(march(rate, 5.0, t, scheme) - exact(t)).max() for t in grids)
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize("case", CASES)
def test_the_adaptive_solver_follows_the_closed_form(case):
    rate, exact = CASES[case]
    times = time_grid(10, 0.5)
    assert solve(rate, 5.0, times) == pytest.approx(exact(times), rel=1e-7)


def test_the_time_to_a_level_inverts_the_logistic_curve():
    assert time_to_reach(Fishery(LOGISTIC), 10, 90, 50) == pytest.approx(np.log(81) / 0.8)
    assert time_to_reach(Fishery(LOGISTIC), 10, 101, 50) is None


@pytest.mark.parametrize("solver", [solve, march])
def test_a_stock_fished_to_zero_stays_there(solver):
    times = time_grid(10, 0.5)
    stocks = solver(Fishery(Exponential(0), ConstantYield(2)), 7.5, times)
    assert stocks == pytest.approx(np.maximum(7.5 - 2 * times, 0))


@pytest.mark.parametrize("quota", [0, 15, 30])
@pytest.mark.parametrize("end", [20, -1])
def test_the_adaptive_solver_is_scipys_with_an_event_at_zero(quota, end):
    fishery, times = Fishery(LOGISTIC, ConstantYield(quota)), np.linspace(0, end, 50)

    def emptied(_, state):
        return state[0]

    emptied.terminal = True
    options = {"events": emptied, "rtol": 1e-10, "atol": 4e-12}
    (expected,) = solve_ivp(lambda _, y: fishery(y), (0, end), [40], "LSODA", times, **options).y
    stocks = solve(fishery, 40, times)
    assert stocks[: len(expected)] == pytest.approx(expected, rel=1e-12)
    assert not stocks[len(expected) :].any()


def test_times_out_of_order_are_refused():
    with pytest.raises(ValueError, match="in order"):
        solve(Fishery(LOGISTIC), 5.0, np.array([0.0, 2.0, 1.0]))


def test_an_ensemble_is_its_members_side_by_side():
    rates, starts, times = np.array([[0.2], [0.9]]), np.array([5, 50, 150]), time_grid(5, 0.01)
    law = Logistic(rates, 100)
    assert march(Fishery(law), starts, times)[-1] == pytest.approx(law.solution(starts, 5))


def test_a_run_of_no_length_stays_at_its_start():
    assert solve(Fishery(LOGISTIC), 5.0, np.zeros(2)).tolist() == [5, 5]
