"""Each rule of the advice, with inputs on either side of it."""

import pytest

from fishcore.studies.chinook import Study
from tests.pages import assert_advises, changed

CERTAIN = {"noise": 0, "parameter_error": 0, "runs": 100}


@pytest.mark.parametrize(
    ("changes", "sentences"),
    [
        (
            {},
            [
                "the fishery may open",
                "If effort cannot follow the census, hold it to",
                "Never take the source's effort without",
                "within the acceptable 5%",
                "they are not enough",
                "Find out what the growth rate",
                "Do not treat 1,043 fish",
            ],
        ),
        ({"salmon": {"initial_stock": 2000}}, ["the fishery stays closed"]),
        (
            {"salmon": {"initial_stock": 1000}},
            ["Do not fish. A closure is not enough", "not: census and closure"],
        ),
        ({"risk": CERTAIN}, ["a constant effort of 0.7 per year keeps", "closure all the same"]),
        (
            {"salmon": {"growth_rate": 3.15}},
            ["even with its yearly census", "above the acceptable"],
        ),
        ({"risk": {"parameter_error": 0.02, "runs": 400}}, ["they are still enough"]),
        (
            {"salmon": {"threshold": 400, "growth_rate": 0.9}},
            ["not: Do not treat", "not: Find out"],
        ),
    ],
)
def test_the_advice_follows_the_inputs(published, changes, sentences):
    assert_advises(
        Study(changed(published, **{"risk": {"runs": 400}} | changes)).findings, *sentences
    )
