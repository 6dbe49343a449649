"""Drawing the stocks, tuning, and the one piece of advice."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from fishcore import InputError
from fishcore.assessment import assess, simulate
from fishcore.inputs.rule_settings import RuleSettings
from fishcore.inputs.schema import RiskSettings
from fishcore.management import advice, evaluate
from fishcore.management.advice import Findings
from fishcore.management.cases import from_assessment, from_law
from fishcore.management.evaluation import TUNING, Evaluation, tune
from fishcore.management.loop import Truths
from fishcore.management.operating_models import Biomass
from fishcore.management.rules import ConstantCatch, ConstantEffort, TwoOverThree
from fishcore.models.growth import Logistic, Schaefer, Threshold

QUICK = {"replicates": 200, "years": 15}


def lawful(growth, start, catch=50.0, **risk):
    given = {"risk": RiskSettings(**risk), "danger": 0.0, "settings": RuleSettings(**QUICK)}
    return from_law("Mine", "t", growth, start=start, catch=catch, **given)


@pytest.fixture(scope="module")
def findings(review):
    return Findings.of(review, RuleSettings(**QUICK))


@pytest.fixture(scope="module")
def no_index():
    return assess(replace(simulate(seed=0).series, indices=()))


def test_the_stocks_have_the_calibrated_uncertainty(no_index):
    """With no index, its level in the last catch year is 1, which gives that year's status."""
    truths = from_assessment(no_index, RuleSettings(replicates=50_000, years=9)).world(0).truths
    levels = np.array([0.1, 0.3, 0.5, 0.7])
    for name, drawn in (("MSY", truths.stock.msy), ("B_over_Bmsy", 1 / truths.msy_index)):
        expected = no_index.calibrated.estimates[name].quantile(levels)
        assert np.quantile(drawn, levels) == pytest.approx(expected, rel=0.03)


def test_the_simulated_index_goes_on_from_the_real_one(review):
    case = from_assessment(review.assessment, RuleSettings())
    truths = case.world(0).truths
    first = truths.msy_index * truths.stock.status(truths.stock.first)
    assert np.median(first) == pytest.approx(case.outset.index[-3:].mean(), rel=0.15)


def test_tuning_finds_the_effort_that_a_closed_form_gives():
    """With only r in doubt, the stock settles under Blim if E > 0.85 r."""

    def draw(count, random):
        stock = Biomass.of(
            Schaefer(random.lognormal(np.log(0.8), 0.4, count), 1000.0), np.full(count, 500.0)
        )
        return Truths(stock, 500.0, 0.0, 0.0)

    settings = RuleSettings(replicates=5000, years=100, implementation_error=0.0)
    case = replace(lawful(Logistic(0.8, 1000.0), 500.0), draw=draw, settings=settings)
    lever, _ = tune(case, ConstantEffort(), case.world(TUNING))
    target = 0.05 - 2 * np.sqrt(0.05 * 0.95 / 5000)
    assert lever == pytest.approx(1.7 * np.exp(0.4 * norm.ppf(target)), abs=0.03)


def test_the_recommended_rule_has_the_most_yield_of_the_safe(findings):
    found = findings.as_dict()
    trials = [it for rule in found["rules"] for it in (rule, rule["tuned"]) if it]
    assert all(it["risk1"] <= it["risk3"] <= it["risk2"] for it in trials)
    safe = [it["relative_yield"] for it in trials if it["risk3"] <= 0.05]
    assert 0 < len(safe) < len(trials)
    assert found["recommended"]["relative_yield"] == max(safe)
    stresses = next(it for it in found["rules"] if it["key"] == found["recommended"]["key"])[
        "stresses"
    ]
    assert set(found["recommended"]["broken_by"]) == {
        k for k, v in stresses.items() if v["risk3"] > 0.05
    }


def test_a_setting_that_fails_on_fresh_draws_is_not_recommended():
    kind = replace(lawful(Logistic(0.4, 1000.0), 600.0), rules=(ConstantCatch(),))
    worlds = iter([kind.draw, lawful(Logistic(0.1, 1000.0), 300.0).draw])
    found = Evaluation.of(replace(kind, draw=lambda *both: next(worlds)(*both)))
    assert not found.results[0].tuned.safe
    assert found.recommended is None


def test_all_rules_meet_the_same_luck(root):
    found = evaluate(root / "data/fisheries/example.toml", lambda data: 60.0, **QUICK)
    ours, theirs = (
        next(it for it in found.results if it.name == name)
        for name in ("<lambda>", "Constant catch")
    )
    assert ours.standard.scores.as_dict() == pytest.approx(theirs.standard.scores.as_dict())


@pytest.mark.parametrize(("answer", "cause"), [([1, 2, 3], "shape"), (-1, "negative")])
def test_a_function_that_returns_no_catch_is_refused(root, answer, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(root / "data/fisheries/example.toml", lambda data: answer, **QUICK)


def test_it_says_when_no_rule_is_safe():
    doomed = Findings(Evaluation.of(lawful(Threshold(0.2, 1000.0, 400.0), 380.0)))
    assert doomed.sentences[0].startswith("No rule is safe: even with no fishing")
    assert doomed.as_dict()["recommended"] is doomed.next_catch is None


def test_a_stock_below_blim_is_not_fished_next_year():
    case = replace(lawful(Logistic(0.9, 1000.0), 100.0), rules=(ConstantEffort(),))
    low = Findings(Evaluation.of(case))
    assert low.by_rule > 0 == low.next_catch
    assert "do not fish" in low.next_year


def test_a_stock_is_told_which_rules_it_cannot_use(no_index):
    found = evaluate(no_index, **QUICK)
    assert [it.standard.rule.key for it in found.results] == [
        "constant-catch",
        "constant-effort",
        "phased-quota",
    ]
    (said,) = advice.unusable(found)
    assert said.startswith("Without an index of abundance")
    assert all(rule.name in said for rule, _ in found.unusable)
    unfished = Evaluation.of(lawful(Logistic(0.4, 1000.0), 900.0, catch=0.0))
    assert {rule.key for rule, _ in unfished.unusable} == {
        "ices-rb",
        "two-over-three",
        "index-slope",
        "index-target",
    }


def test_a_rule_that_a_gap_leaves_with_no_answer_is_not_recommended():
    case = replace(lawful(Logistic(0.4, 1000.0), 800.0), rules=(TwoOverThree(),))
    case.outset.index[-3] = np.nan
    found = Evaluation.of(case)
    assert found.results[0].best.safe
    assert found.recommended is found.results[0].standard.next_catch is None
    assert "no catch for next year by “Two over three”" in next(advice.unusable(found))


@pytest.mark.parametrize(
    ("times", "source", "words"),
    [
        (0.5, "assessment", "the lower figure stands"),
        (1.0, "assessment", "about the same"),
        (1.02, "assessment", "still safe if it takes over"),
        (30.0, "rule", "over the limit"),
    ],
)
def test_two_catches_come_to_one_piece_of_advice(review, times, source, words):
    case = replace(lawful(Logistic(0.3, 1000.0), 700.0, noise=0.05), rules=(ConstantEffort(),))
    found = Evaluation.of(case)
    assessed = times * 105.0  # The rule takes Fmsy, 0.15, of 700.
    both = Findings(found, replace(review, advice=replace(review.advice, next_catch=assessed)))
    given = both.as_dict()["advice"]
    assert (given["from"], given["next_catch"]) == (
        source,
        pytest.approx(105 if source == "rule" else assessed),
    )
    assert words in both.next_year
    assert both.next_year.count("The advice for next year") == 1
