import pytest

from fishcore.dynamics.assumptions import Range, assumed, otherwise, rounded
from fishcore.inputs.schema import RiskSettings


@pytest.mark.parametrize(
    ("exact", "more_is_safer", "expected"),
    [
        ((0.58, 0.446, 0.17), False, (0.5, 0.4, 0.1)),
        ((0.58, 0.446, 0.037), False, (0.5, 0.4, 0.03)),
        ((0.58, 0.576, None), False, (0.5, 0.5, None)),
        ((0.58, 0.576, 0.569), False, (0.58, 0.57, 0.56)),
        ((0.705, 0.705, 0.705), False, (0.7, 0.7, 0.7)),
        ((163.0, 201.0, 302.0), True, (170, 210, 310)),
        ((163.0, 201.0, None), True, (170, 210, None)),
        ((0.0, None, None), False, (0, None, None)),
    ],
)
def test_a_setting_is_rounded_towards_safety_by_the_width_of_its_range(
    exact, more_is_safer, expected
):
    assert rounded(Range(*exact), more_is_safer=more_is_safer).each == expected


def test_all_three_sizes_are_halved_and_doubled():
    each = assumed(RiskSettings(noise=0.1, parameter_error=0.2)).each
    sizes = [(it.noise, it.parameter_error, it.count_error) for it in each]
    assert sizes == [(0.05, 0.1, 0.1), (0.1, 0.2, 0.2), (0.2, 0.4, 0.4)]
    assert assumed(RiskSettings(measurement_error=0.3)).high.count_error == 0.6


def test_the_other_assumptions_are_put_in_words():
    assert otherwise(Range(0.5, 0.4, None)).endswith("none that we tried is safe.")
    assert otherwise(Range(0.5, 0.5, 0.5)).startswith("That holds with half")
