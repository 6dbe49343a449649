"""Each rule of the advice, with inputs on either side of it."""

import pytest

from tests.pages import assert_advises


@pytest.mark.parametrize(
    ("changes", "sentences"),
    [
        (
            {},
            [
                "Cut the wild catch",
                "Put the Pacific and the Atlantic, below half",
                "In the Indian Ocean, still above half",
                "Phase the quotas in over 10 years",
                "Subsidise aquaculture",
                "in successive decades",
                "Count bycatch against the quota",
                "Do not plan around one date",
                "Allow the Pacific less than the source does",
                "Allow the Indian Ocean less",
                "not: Allow the Atlantic",
                "the source expects supply to fall 17.2% short",
            ],
        ),
        ({"carrying_capacity": 20_000.0, "demand.growth_rate": -0.2}, ["not: Pin down"]),
        ({"reported_catch": 50.0}, ["Do not trust to a modest catch"]),
        ({"carrying_capacity": 6000.0}, ["quotas are not needed", "landing more than 160 Mt"]),
        ({"carrying_capacity": 3500.0}, ["quotas are not needed", "not: 114 Mt"]),
        ({"carrying_capacity": 6000.0, "demand.growth_rate": 0.2}, ["No ocean is below half"]),
        ({"carrying_capacity": 1500.0}, ["Set no quota from these inputs", "not: Mt a year"]),
        ({"shares.indian": 0.05}, ["not: by incentives"]),
        ({"shares.atlantic": 0.1}, ["Set no quota for the Atlantic"]),
        ({"policy.phase_in_years": 50}, ["Impose the quotas at once"]),
        (
            {"policy.opening_share": 1.0},
            ["Do not count on the source's quotas", "not: strict quota"],
        ),
        ({"policy.opening_share": 0.01}, ["not: Allow the Pacific"]),
        ({"policy.aquaculture_growth": [0.01]}, ["no call to steer aquaculture to 1% a year. "]),
        ({"bycatch_factor": 1.0}, ["not: Count bycatch"]),
    ],
)
def test_the_advice_follows_the_inputs(changed, changes, sentences):
    assert_advises(changed({"trust.samples": 32} | changes).findings, *sentences)
