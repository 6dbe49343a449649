"""Each rule of the advice, with inputs on either side of it."""

import pytest

from fishcore.studies.trout import Study
from tests.pages import assert_advises, changed

SMALL_BROOK = {"brook": {"carrying_capacity": 4.0}}
NO_SEASONS = {"growth_amplitude": 0, "fishing_amplitude": 0}


@pytest.mark.parametrize(
    ("changes", "sentences"),
    [
        (
            {},
            [
                "Stock brook trout, which",
                "from 544 for brown trout",
                "so 50 fish will do",
                "Stock at least",
                "The model's pond is never fished out: no species settles below 70.5",
                "Consider a mixture",
                "Keep the fishing pressure p below 2.689",
            ],
        ),
        (
            {"species": SMALL_BROOK},
            [
                "Stock brown trout, which",
                "186 fish will do: fewer than 186 are held at 80.2",
                "seasons, stock on 1 ",
            ],
        ),
        ({"species": SMALL_BROOK, "runs": {"starts": [0.5]}}, ["186 fish will do"]),
        (
            {"species": SMALL_BROOK, "seasons": NO_SEASONS},
            ["186 fish just reach the high state in each"],
        ),
        (
            {"harvest": {"ceiling": 0.2}},
            ["A stocking of 50 is enough", "the month of stocking does not decide"],
        ),
        (
            {"harvest": {"ceiling": 500.0}},
            [
                "the fishing must be cut first",
                "can be fished out in practice",
                "no high state to aim for",
                "Bring the fishing pressure p below",
            ],
        ),
        ({"harvest": {"saturation": 100.0}}, ["A cut in fishing undoes any overfishing"]),
    ],
)
def test_the_advice_follows_the_inputs(published, changes, sentences):
    assert_advises(
        Study(changed(published, **{"risk": {"runs": 200}} | changes)).findings, *sentences
    )


def test_one_species_has_no_rival_and_no_mixture(published):
    alone = published.model_copy(update={"species": {"brook": published.species["brook"]}})
    assert_advises(Study(alone).findings, "the only species on offer", "not: mixture")
