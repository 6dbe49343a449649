"""Each rule of the advice, with inputs on either side of it."""

import pytest

from fishcore.studies.harvest import Study, text
from tests.pages import assert_advises, changed


@pytest.mark.parametrize(
    ("changes", "sentences"),
    [
        (
            {},
            [
                "For a quota of 110 that is 327 tonnes",
                "If the catch must be fixed in advance",
                "not: a quota at",
            ],
        ),
        (
            {"risk": {"noise": 0.3, "runs": 400}},
            ["use the hockey-stick rule at", "not: too close to separate"],
        ),
        ({"risk": {"noise": 0.15, "runs": 100}}, ["too close to separate"]),
        ({"quota": 130}, ["A quota of 130 exhausts a stock of 750 tonnes"]),
        ({"initial_stock": 0}, ["starts with no fish", "Do not fish: with no catch at all"]),
    ],
)
def test_the_advice_follows_the_inputs(published, changes, sentences):
    assert_advises(
        Study(changed(published, **{"risk": {"runs": 400}} | changes)).findings, *sentences
    )


def test_the_best_effort_is_that_of_the_most_yield_and_not_the_most_that_is_safe(published):
    """Without chance, an effort of 0.4 is safe too, but yields 80 tonnes a year against 125."""
    certain = {"noise": 0, "parameter_error": 0, "runs": 100}
    effort, *_ = Study(changed(published, initial_stock=500, risk=certain)).frontiers
    assert effort.best.setting == 0.5 / 2


def test_the_safe_quota_is_searched_for_between_the_settings_tried(published):
    """With no chance at all, it is what the stock grows by at the start."""
    certain = {"noise": 0, "parameter_error": 0, "runs": 100}
    study = Study(changed(published, growth_rate=1.2, initial_stock=130, quota=200, risk=certain))
    growth = 1.2 * 130 * 0.87
    assert 0.97 * growth < study.frontiers[1].best.setting < growth
    assert text.tipping_point(study).threshold == pytest.approx(growth)
