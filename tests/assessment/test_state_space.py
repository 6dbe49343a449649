import json
from dataclasses import asdict, astuple
from pathlib import Path

import numpy as np
import pytest

from benchmarks.reference import CLASSIC
from fishcore import read_stock
from fishcore.assessment import FitError, assess, simulate
from fishcore.assessment.numerics.convergence import effective_draws, r_hat
from fishcore.assessment.numerics.sampler import CHAINS, Mixture, Sampler
from fishcore.inputs.priors import Prior, Priors
from fishcore.inputs.series import Index, Series

JAGS = Path(__file__).with_name("jags")


def test_albacore_agrees_with_jags(real):
    jags = real.results()["albacore", "MeyerMillar_state_space_JAGS"]
    fit = assess(real.stock("albacore"), priors=real.MEYER_MILLAR, **real.CLASSIC)
    assert fit.status == "ok"
    assert fit.convergence.least_effective >= 1000
    ours = {
        **{name: fit.estimates[name] for name in ("r", "K", "MSY")},
        "B_last_over_Bmsy": fit.estimates["B_over_Bmsy"],
        "F_last_over_Fmsy": fit.estimates["F_over_Fmsy"],
        "q": fit.indices[0].catchability,
    }
    for name, estimate in ours.items():
        assert estimate.value == pytest.approx(jags[f"{name}_median"], rel=0.03)
        assert astuple(estimate)[1:] == pytest.approx(
            (jags[f"{name}_lo95"], jags[f"{name}_hi95"]), rel=0.1
        )
    assert fit.estimates["process_sd"].value ** 2 == pytest.approx(
        jags["sigma2_process_median"], rel=0.1
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "jags", json.loads((JAGS / "results.json").read_text()), ids=lambda it: it["model"]
)
def test_a_simulated_stock_agrees_with_jags(jags):
    """`python -m benchmarks.jags` made the reference. The tolerances are those of the albacore."""
    assert jags["worst_r_hat"] < 1.01
    assert jags["least_effective_draws"] > 2000
    series = read_stock(
        JAGS / "stock.csv", model=jags["model"], start=jags["start"], **jags["priors"]
    )
    fit = assess(series, method="state-space", draws=3000)
    for name, theirs in jags["estimates"].items():
        assert fit.estimates[name].value == pytest.approx(theirs["value"], rel=0.03), name
        assert asdict(fit.estimates[name]) == pytest.approx(theirs, rel=0.1), name


def test_swordfish_msy_lies_in_jabbas_interval(real):
    jabba = real.results()["iccat_swos", "JABBA_2.3.1_fox_defaults"]
    fit = assess(real.stock("iccat_swos"), model="fox", start="unfished", draws=300)
    assert fit.status == "ok"
    assert jabba["MSY_lo95"] < fit.estimates["MSY"].value < jabba["MSY_hi95"]


def test_agrees_with_weighing_simulations_from_the_prior():
    """Large shocks, a free start, stated errors and gaps, where the linearisation is poorest."""
    catch = np.array([10.0, 18, 22, 20, 14, 9, 8, 12])
    values, errors = np.array([np.nan, 9, 6, np.nan, 4, 3.5, 5, np.nan]), np.linspace(0.1, 0.3, 8)
    lognormals = {
        "growth_rate": (0.3, 0.4),
        "carrying_capacity": (100, 0.4),
        "initial_depletion": (0.7, 0.3),
        "catchability": (0.1, 0.3),
        "process_variance": (0.04, 0.5),
        "observation_variance": (0.04, 0.5),
    }
    random, count = np.random.default_rng(0), 400_000
    r, k, first, q, s2, t2 = (random.lognormal(np.log(m), s, count) for m, s in lognormals.values())
    expected, weights = first * k, np.ones(count)
    for taken, value, error in zip(catch, values, errors, strict=True):
        biomass = expected * random.lognormal(0, np.sqrt(s2))
        if np.isfinite(value):
            variance = t2 + error**2
            weights *= np.exp(-(np.log(value / q / biomass) ** 2) / 2 / variance) / variance**0.5
        expected = biomass + r * biomass * np.log(k / biomass) - taken
        weights *= expected > 0
        expected = np.maximum(expected, 1.0)

    series = Series("short", np.arange(8), catch, (Index("survey", values, errors),))
    priors = Priors(**{key: Prior(median=m, log_sd=s) for key, (m, s) in lognormals.items()})
    fit = assess(series, model="fox", priors=priors, draws=2000)
    for name, draws in (("r", r), ("K", k), ("B_over_K", biomass / k), ("process_sd", s2**0.5)):
        theirs = np.quantile(draws, [0.5, 0.025, 0.975], weights=weights, method="inverted_cdf")
        assert fit.estimates[name].value == pytest.approx(theirs[0], rel=0.03), name
        assert astuple(fit.estimates[name]) == pytest.approx(theirs, rel=0.1), name


def test_the_pooled_fit_agrees_with_weighing_simulations_from_the_prior():
    """The prior is on MSY and Fmsy = r/2, so here the curve is Fletcher's, written in those."""
    catch, values = np.array([10.0, 18, 22, 20, 14, 9, 8, 12]), np.array([9, 9, 6, 5, 4, 3.5, 5, 5])
    lognormals = {
        "growth_rate": (0.4, 0.4),
        "msy": (14, 0.5),
        "exponent": (1.4, 0.35),
        "initial_depletion": (0.7, 0.3),
        "process_variance": (0.01, 0.5),
        "observation_variance": (0.04, 0.3),
    }
    random, count = np.random.default_rng(0), 200_000
    r, m, n, first, s2, t2 = (random.lognormal(np.log(x), s, count) for x, s in lognormals.values())
    k = m / (r / 2) * n ** (1 / (n - 1))
    expected, weights, gaps = first * k, np.ones(count), []
    for taken, value in zip(catch, values, strict=True):
        biomass = expected * random.lognormal(0, np.sqrt(s2))
        gaps.append(np.log(value / biomass))
        share = biomass / k
        expected = biomass + n ** (n / (n - 1)) / (n - 1) * m * (share - share**n) - taken
        weights *= expected > 0
        expected = np.maximum(expected, 1.0)
    weights *= np.exp(-8 * np.var(gaps, axis=0) / 2 / t2) / t2**3.5  # With ln q integrated out.

    series = Series("short", np.arange(8), catch, (Index("survey", values),))
    priors = Priors(**{key: Prior(median=x, log_sd=s) for key, (x, s) in lognormals.items()})
    fit = assess(series, priors=priors, draws=2000)
    assert (fit.model, fit.start) == ("pooled", "free")
    status = biomass * r / 2 / m
    for name, draws in (("r", r), ("K", k), ("MSY", m), ("B_over_Bmsy", status)):
        theirs = np.quantile(draws, [0.5, 0.025, 0.975], weights=weights, method="inverted_cdf")
        assert fit.estimates[name].value == pytest.approx(theirs[0], rel=0.03), name
        assert astuple(fit.estimates[name]) == pytest.approx(theirs, rel=0.1), name


def test_the_sampler_weighs_two_modes_and_their_states():
    """θ is 0.3 N(−3, 0.5²) + 0.7 N(3, 0.5²) by N(0, 1), and the weight moves z to N(0.5, 1)."""

    def target(points, noise):
        x, y = points.T
        modes = np.logaddexp(np.log(0.3) - 2 * (x + 3) ** 2, np.log(0.7) - 2 * (x - 3) ** 2)
        return modes - y * y / 2 + noise[:, 0] / 2, noise

    guess = Mixture(np.ones(1), np.zeros((1, 2)), 9 * np.eye(2)[None])
    sampler = Sampler(target, guess, 1, np.random.default_rng(0), tries=12)
    block = next(sampler.blocks(sampler.population(), 400))
    assert np.mean(block.points[..., 0] > 0) == pytest.approx(0.7, abs=0.025)
    assert block.points[..., 1].std() == pytest.approx(1, abs=0.04)
    assert block.states.mean() == pytest.approx(0.5, abs=0.05)


def test_effective_draws_of_an_autoregression():
    draws = np.random.default_rng(0).standard_normal((4000, 8))
    for step in range(1, len(draws)):
        draws[step] += 0.8 * draws[step - 1]
    assert effective_draws(draws) == pytest.approx(draws.size * (1 - 0.8) / (1 + 0.8), rel=0.15)
    assert r_hat(draws) < 1.01


@pytest.mark.parametrize(
    "spoil",
    [
        lambda draws: draws + np.array([0, 0, 0, 2]),
        lambda draws: draws * np.array([1, 1, 1, 6]),
        lambda draws: draws + np.linspace(0, 4, len(draws))[:, None],
        lambda draws: np.tile(draws[0], (len(draws), 1)),
    ],
    ids=["shifted", "spread", "drifting", "stuck"],
)
def test_r_hat_sees_chains_that_disagree(spoil):
    assert r_hat(spoil(np.random.default_rng(0).standard_normal((500, 4)))) > 1.1


def test_chains_that_hardly_move_are_reported(monkeypatch):
    advance = Sampler._advance

    def mostly_stuck(self, old, *args, **kwargs):
        stuck = len(old.points) == CHAINS and self.random.random() < 0.99
        return old if stuck else advance(self, old, *args, **kwargs)

    monkeypatch.setattr(Sampler, "_advance", mostly_stuck)
    fit = assess(simulate(years=20).series)
    assert "did not converge" in fit.warnings[0]


@pytest.mark.parametrize(
    ("priors", "expected"),
    [
        (Priors(growth_rate=Prior(lower=0.6, upper=0.9)), "r is at the lower bound of its prior"),
        (Priors(carrying_capacity=Prior(median=4000, log_sd=0.1)), "K lies far out in the tail"),
    ],
)
def test_priors_that_fight_the_data_warn(priors, expected):
    series = simulate(1, process_sd=0.02, observation_sd=0.05, growth_rate=0.25).series
    held = priors.model_copy(update={"process_variance": Prior(median=4e-4, log_sd=0.1)})
    assert expected in " ".join(assess(series, priors=held, draws=200, **CLASSIC).warnings)


def test_a_survey_of_known_catchability_fixes_the_scale():
    stock = simulate(years=15, observation_sd=0.03)
    priors = Priors(catchability=Prior(lower=0.000999, upper=0.001001))
    fit = assess(stock.series, priors=priors, draws=100)
    assert fit.biomass.value[:-1] == pytest.approx(stock.biomass[:-1], rel=0.1)


def test_a_stock_hardly_fished_is_unidentified():
    fit = assess(simulate(years=20, peak=0.1, final=0.1).series, draws=200)
    assert any(warning.startswith("MSY is not identified") for warning in fit.warnings)


@pytest.mark.parametrize("method", ["state-space", "catch-only"])
def test_a_capacity_below_the_catch_fails_with_its_cause(method):
    priors = Priors(carrying_capacity=Prior(lower=5, upper=15))
    with pytest.raises(FitError, match="unit of the catch") as failure:
        assess(simulate().series, method=method, priors=priors, draws=100)
    assert failure.value.as_dict()["status"] == "failed"
