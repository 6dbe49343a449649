import numpy as np
import pytest
from scipy import special, stats

from fishcore.assessment import assess, simulate
from fishcore.assessment.priors import Distribution, logit_normal
from fishcore.errors import InputError
from fishcore.inputs.priors import Prior, Priors
from fishcore.inputs.toml import load

LEVELS = np.array([0.025, 0.3, 0.5, 0.975])


def cut(distribution, lower, upper):
    low, high = distribution.cdf([lower, upper])
    return distribution.ppf(low + LEVELS * (high - low))


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Distribution.of(Prior(median=3, log_sd=0.7)), stats.lognorm(0.7, scale=3).ppf(LEVELS)),
        (
            Distribution.of(Prior(median=3, log_sd=0.7, lower=2, upper=4)),
            cut(stats.lognorm(0.7, scale=3), 2, 4),
        ),
        (Distribution.of(Prior(shape=1.7, scale=0.01)), stats.invgamma(1.7, 0, 0.01).ppf(LEVELS)),
        (
            Distribution.of(Prior(shape=0.001, scale=0.001, lower=0.01, upper=2)),
            cut(stats.invgamma(0.001, 0, 0.001), 0.01, 2),
        ),
        (Distribution.of(Prior(lower=0.1, upper=9)), stats.loguniform(0.1, 9).ppf(LEVELS)),
        (Distribution.of(Prior(lower=0.1, upper=0.9), share=True), 0.1 + 0.8 * LEVELS),
        (logit_normal(0.2, 1.5), special.expit(stats.norm(np.log(0.25), 1.5).ppf(LEVELS))),
    ],
)
def test_quantiles_agree_with_scipy(ours, theirs):
    assert np.exp(ours.quantile(LEVELS)) == pytest.approx(theirs, rel=1e-3)


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_a_resilience_class_means_the_same_fmsy_under_each_model(model):
    fit = assess(simulate(indices=0).series, model=model, resilience="Very low", draws=100)
    ends = np.quantile(fit.prior_draws["Fmsy"], [0.025, 0.975])
    assert ends == pytest.approx([0.015 / 2, 0.1 / 2], rel=0.08)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('resilience = "tough"', "resilience: must be 'high'"),
        ("growth_rate = { median = 0.3 }", "growth_rate.log_sd: is missing"),
        ("growth_rate = { lower = 0.5, upper = 0.2 }", "growth_rate.upper: must be above lower"),
        ("growth_rate = { upper = 0.2 }", "growth_rate: needs median and log_sd"),
        ("growth_rate = { median = 1, log_sd = 1, upper = 0.5 }", "median: must lie between"),
        (
            "catchability = { median = 1, log_sd = 1, shape = 1, scale = 1 }",
            "one form or the other",
        ),
        ("final_depletion = { lower = 20, upper = 60 }", "final_depletion: .*a percentage"),
        ("growth_rat = { lower = 0.1, upper = 0.2 }", 'did you mean "growth_rate"'),
    ],
)
def test_a_wrong_file_names_its_key(tmp_path, text, message):
    path = tmp_path / "cod.toml"
    path.write_text(text)
    with pytest.raises(InputError, match=f"cod.toml: .*{message}"):
        load(path, Priors)


def test_the_manual_gives_meyer_and_millars_priors(root, tmp_path):
    from benchmarks.reference import MEYER_MILLAR

    manual = (root / "docs" / "assessment-methods.md").read_text(encoding="utf-8")
    path = tmp_path / "albacore.toml"
    path.write_text(manual.split("```toml")[-1].split("```")[0], encoding="utf-8")
    written = load(path, Priors).model_dump(exclude_none=True)
    for key, prior in MEYER_MILLAR.model_dump(exclude_none=True).items():
        assert written[key] == pytest.approx(prior, rel=1e-4)


@pytest.mark.parametrize(("word", "ends"), [("untouched", (0.75, 1)), ("Moderate", (0.2, 0.6))])
def test_a_word_for_the_first_depletion_puts_four_fifths_in_its_range(word, ends):
    prior = Priors(initial_depletion=word).initial_depletion
    assert stats.lognorm(prior.log_sd, scale=prior.median).interval(0.8) == pytest.approx(
        ends, 1e-3
    )


@pytest.mark.parametrize(
    ("given", "scale"),
    [
        ({}, "msy"),
        ({"carrying_capacity": Prior(median=1e4, log_sd=0.5)}, "carrying_capacity"),
        ({"catchability": Prior(median=1e-3, log_sd=0.1)}, "carrying_capacity"),
    ],
)
def test_the_learnt_scale_gives_way_to_the_users(given, scale):
    fit = assess(simulate(years=10).series, priors=Priors(**given), draws=100)
    assert {prior.key for prior in fit.priors} & {"msy", "carrying_capacity"} == {scale}


def test_a_named_model_keeps_the_priors_of_the_first_release():
    series = simulate(years=10).series
    found = assess(series, model="schaefer", start="free", draws=100).prior_draws
    assert np.median(found["K"]) == pytest.approx(8 * series.catch.max(), rel=0.06)
    assert np.log(found["K"]).std() == pytest.approx(1, rel=0.05)
    first = cut(stats.lognorm(0.6, scale=0.6), 0, 1.5)
    assert np.quantile(found["B1_over_K"], LEVELS) == pytest.approx(first, rel=0.06)
