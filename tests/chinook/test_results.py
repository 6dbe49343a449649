"""Expected values were recomputed from the source by a separate program."""

import csv

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import norm

from fishcore.dynamics.equilibria import equilibria, folds, holding_intensity
from fishcore.inputs.schema import RiskSettings
from fishcore.models.growth import Threshold
from fishcore.models.harvest import ConstantEffort
from fishcore.studies.chinook import Study, robustness
from fishcore.studies.chinook.model import Stock
from fishcore.studies.chinook.robustness import HIGHEST, LOWEST, Count, RiskCurve, as_multiplier
from tests.pages import changed


@pytest.mark.parametrize(
    ("name", "expected", "digits"),
    [
        ("msy_effort", 0.705380, 6),
        ("semi_stable_effort", 0.755930, 6),
        ("msy_stock", 3448.80, 2),
        ("msy_threshold", 2460.198, 3),
        ("msy", 2432.72, 2),
        ("semi_stable_stock", 2954.5, 1),
        ("effort_margin", 0.07, 2),
        ("historical_years_to_threshold", 6.11, 2),
        ("historical_years_to_extinction", 10.22, 2),
    ],
)
def test_the_published_salmon(study, name, expected, digits):
    assert round(study.findings.values[name], digits) == expected


def test_the_published_example(study):
    assert (study.example.fold_effort, study.example.fold_stock) == pytest.approx((0.04, 300))


@pytest.mark.parametrize("seed", range(10))
def test_closed_forms_agree_with_the_general_solvers(seed):
    random = np.random.default_rng(seed)
    capacity = 10 ** random.uniform(-3, 12)
    law = Threshold(10 ** random.uniform(-3, 2), capacity, capacity * random.uniform(0.01, 0.9))
    stock = Stock(law)
    (fold,) = folds(holding_intensity(law, ConstantEffort(1)), capacity)
    assert (fold.lever, fold.stock) == pytest.approx((stock.fold_effort, stock.fold_stock))
    for effort in stock.fold_effort * np.array([0, random.uniform(), 1.1]):
        ours, found = stock.equilibria(effort), equilibria(stock.fished(effort), capacity)
        assert [p.stock for p in ours] == pytest.approx([p.stock for p in found])
        assert [p.stability for p in ours] == [p.stability for p in found]

    def lost_yield(share):
        return -share * stock.equilibria(share * stock.fold_effort)[-1].stock

    best = minimize_scalar(lost_yield, bounds=(0, 1), options={"xatol": 1e-9}).x
    assert stock.msy_effort == pytest.approx(best * stock.fold_effort, rel=1e-5)


def test_halving_eulers_step_halves_its_error(study):
    coarse, fine = (study.salmon_historical.euler_error(step) for step in (0.02, 0.01))
    assert coarse / fine == pytest.approx(2, abs=0.1)


def test_a_multiplier_scales_the_yield_and_must_exceed_one(study):
    assert as_multiplier(study.salmon).msy == pytest.approx(2432.72 * np.log(1.05) / 1.05, abs=0.01)
    assert as_multiplier(study.example) is None


def test_under_small_parameter_errors_the_risk_is_that_of_being_past_the_true_fold(study):
    """ln E_sm is nearly normal, with slopes 1 in ln r and ±(K + T)/(K − T) in ln K and ln T."""
    settings = RiskSettings(noise=0.0, parameter_error=0.02, horizon=400, runs=1000)
    curve = RiskCurve(study.salmon, 4866.0, settings)
    spread = 0.02 * np.sqrt(1 + 2 * ((4866 + 1043) / (4866 - 1043)) ** 2)
    risk, safe = curve.at_msy.risk, curve.safe_effort
    assert risk.value == pytest.approx(
        norm.cdf(np.log(0.70538 / 0.75593) / spread), abs=3 * risk.error
    )
    assert safe.value == pytest.approx(
        0.75593 * np.exp(norm.ppf(0.05) * spread), abs=3 * safe.error
    )


def test_the_quoted_counts_are_noaas(shared):
    with (shared / "observed/lower_skagit_chinook.csv").open() as file:
        series = {int(r["year"]): round(float(r["spawners_fish"])) for r in csv.DictReader(file)}
    quoted = [count for count in vars(robustness).values() if isinstance(count, Count)]
    assert [series[count.year] for count in quoted] == [count.spawners for count in quoted]
    assert (LOWEST.spawners, HIGHEST.spawners) == (
        min(series.values()),
        max(series.values()),
    )
    recent = sorted(series[year] for year in range(1998, 2003))
    assert (recent[0], recent[-1]) == (1043, 4866)


def test_a_fast_stock_can_be_lost_between_two_counts(published):
    """Against Euler's method in small steps, with draws of its own."""
    risk = {"noise": 0, "measurement_error": 0, "horizon": 10, "runs": 2000}
    study = Study(changed(published, salmon={"threshold": 200, "initial_stock": 6000}, risk=risk))
    r, k, t = [[1.05], [4866], [200]] * np.random.default_rng(5).lognormal(0, 0.1, (3, 2000))
    stock, lowest = np.full(2000, 6000.0), np.inf
    for _ in range(10):
        effort = study.salmon.msy_effort * (stock > study.salmon.msy_threshold)
        for _ in range(500):
            stock = stock - stock * (r * (1 - stock / t) * (1 - stock / k) + effort) / 500
            lowest = np.minimum(lowest, stock)
    assert (lowest < 200).mean() > 0.04
    assert study.risk.under_rules.risk.value == pytest.approx((lowest < 200).mean(), abs=0.02)
