"""The calibration: its arithmetic, and that it behaves on stocks unlike those it learnt from."""

from dataclasses import asdict, astuple, replace

import numpy as np
import pytest
from scipy import stats

from benchmarks import calibration as benchmark
from benchmarks import real_stocks
from fishcore.assessment import assess, simulate
from fishcore.assessment.calibration import FEATURES, QUANTITIES, Calibrated, Evidence, LogT
from fishcore.assessment.learnt import learnt
from fishcore.assessment.status import calibrated_kobe
from fishcore.inputs.priors import Prior, Priors

CORRELATION = np.array([[1, -0.6, 0.3], [-0.6, 1, -0.3], [0.3, -0.3, 1]])
ANSWER = Calibrated(
    dict(zip(QUANTITIES, (LogT(0.8, 0.4), LogT(1.5, 0.6), LogT(100, 0.3)), strict=True)),
    CORRELATION,
)


def calibrated(series, **options):
    return assess(series, draws=100, **options).calibrated.estimates


def span(estimate):
    return estimate.upper / estimate.lower


def test_intervals_and_chances_are_those_of_students_t():
    status = stats.t(4, np.log(0.8), 0.4)
    found = ANSWER.as_dict()
    assert list(found["B_over_Bmsy"].values()) == pytest.approx(
        np.exp(status.ppf([0.5, 0.025, 0.975]))
    )
    assert found["overfished"] == pytest.approx(status.cdf(0))
    assert found["overfishing"] == pytest.approx(stats.t(4, np.log(1.5), 0.6).sf(0))


def test_the_joint_chance_and_the_draws_agree_with_scipys_multivariate_t():
    scales = np.diag([0.4, -0.6])  # For ln B and −ln F, which are both below zero in that quadrant.
    joint = stats.multivariate_t(
        np.log([0.8, 1 / 1.5]), scales @ CORRELATION[:2, :2] @ scales, df=4
    )
    both = joint.cdf([0, 0], random_state=0, maxpts=100_000)
    assert ANSWER.both == pytest.approx(both, abs=0.001)
    drawn = ANSWER.sample(100_000, np.random.default_rng(0))
    low, hard = drawn["B_over_Bmsy"] < 1, drawn["F_over_Fmsy"] > 1
    assert np.mean(low & hard) == pytest.approx(both, abs=0.005)
    assert np.quantile(drawn["MSY"], 0.975) == pytest.approx(
        ANSWER.estimates["MSY"].upper, rel=0.02
    )


@pytest.mark.parametrize("kind", learnt().calibrations)
def test_any_fit_is_widened_and_a_surer_one_is_narrower_and_moved_less(kind):
    """The features run far outside those of any real stock."""
    calibration, random = learnt().calibrations[kind], np.random.default_rng(0)
    for _ in range(50):
        features, length = random.normal(0, 30, len(FEATURES)), random.uniform(-2, 2)
        log_sds = np.geomspace(0.001, 3, 8)
        answers = [
            calibration(Evidence(np.ones(3), np.full(3, s), features, length)) for s in log_sds
        ]
        for name in QUANTITIES:
            found = [answer.estimates[name] for answer in answers]
            spans, moves = (
                np.log([span(it) for it in found]),
                np.abs(np.log([it.value for it in found])),
            )
            assert np.all(spans >= 0.999 * 2 * 1.96 * log_sds)
            assert np.all(np.diff(spans) > 0)
            assert np.all(np.diff(moves) >= 0)
            assert moves[0] < 0.001


def test_a_long_precise_index_narrows_it_and_is_believed():
    long, short = simulate(observation_sd=0.02, peak=1.7, final=1.7), simulate(years=10)
    sure, unsure = calibrated(long.series), calibrated(short.series)
    for name in QUANTITIES:
        assert span(sure[name]) < span(unsure[name])
        assert sure[name].lower < long.truth[name] < sure[name].upper
    assert long.truth["B_over_Bmsy"] < 0.5
    assert sure["B_over_Bmsy"].below(1) > 0.9


def test_tight_priors_narrow_it_and_are_believed():
    stock = simulate(years=12, observation_sd=0.3)
    true = {"growth_rate": 0.35, "carrying_capacity": 1e4, "initial_depletion": 1, "exponent": 2}
    priors = Priors(**{key: Prior(median=value, log_sd=0.02) for key, value in true.items()})
    told, vague = calibrated(stock.series, priors=priors), calibrated(stock.series)
    assert all(span(told[name]) < span(vague[name]) for name in QUANTITIES)
    assert told["MSY"].value == pytest.approx(stock.truth["MSY"], rel=0.03)


def test_a_depletion_that_the_user_states_is_widened_but_not_moved():
    priors = Priors(final_depletion=Prior(lower=0.1, upper=0.2))
    series = simulate(indices=0).series
    told, vague = (
        calibrated(series, priors=priors)["B_over_Bmsy"],
        calibrated(series)["B_over_Bmsy"],
    )
    assert told.value == pytest.approx(0.3, rel=0.1)
    assert 2 < span(told) < span(vague)


def test_a_closed_fishery_is_not_overfishing():
    series = simulate(years=15).series
    fit = assess(replace(series, catch=np.r_[series.catch[:-1], 0]), draws=100)
    found = fit.calibrated
    assert fit.verdict.overfishing == "unlikely"
    assert set(found.as_dict()["F_over_Fmsy"].values()) == {0}
    assert astuple(calibrated_kobe(fit)) == pytest.approx(
        (1 - found.overfished, 0, found.overfished, 0)
    )


def test_the_fit_recovers_a_known_correction():
    random, count = np.random.default_rng(0), 4000
    features, log_sds = random.normal(size=(count, len(FEATURES))), random.uniform(0.05, 1, count)
    share = log_sds**2 / (log_sds**2 + 0.3**2)
    noise = np.hypot(0.25, 0.9 * log_sds) * random.standard_t(4, count)
    errors = share * (0.4 - 0.5 * features[:, 0]) + noise
    found = benchmark.fit_correction(errors, features, log_sds, np.zeros(count), copies=1, used=2)
    ours = (found.intercept, found.slopes[0], found.half_doubt, found.floor, found.widening)
    assert ours == pytest.approx((0.4, -0.5, 0.3, 0.25, 0.9), abs=0.05)


def test_the_shipped_priors_are_those_of_the_assessed_stocks(real):
    refitted = real_stocks.learn_priors(real_stocks.stocks())
    assert asdict(learnt().priors) == pytest.approx(asdict(refitted), abs=0.001)
