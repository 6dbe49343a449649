"""The catch rules against ICES's programs, and the choice between them."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from fishcore.assessment import assess, simulate
from fishcore.assessment.calibration import QUANTITIES, Calibrated, LogT
from fishcore.assessment.catch_rules import hockey_stick, index_ratio, two_over_three
from fishcore.assessment.checks import Check
from fishcore.assessment.next_catch import Standing, next_catch
from fishcore.assessment.review import Review
from fishcore.inputs.series import Index, Series

NAN = np.nan
BUFFERED = np.exp(-0.41416 * 0.4)
"""The 35th percentile of t(4) is −0.41416, and each quantity below has a scale of 0.4."""


def standing(
    status=1.5, pressure=0.5, msy=1000, recent=100.0, result="passed", indices=((1,) * 9,)
):
    values = (LogT(value, 0.4) for value in (status, pressure, msy))
    answer = Calibrated(dict(zip(QUANTITIES, values, strict=True)), np.eye(3))
    used = tuple(Index("survey", np.array(each, dtype=float)) for each in indices)
    series = Series(
        "cod", 2000 + np.arange(9), np.r_[np.full(6, 500.0), recent * np.r_[0.5:2:0.5]], used
    )
    return Standing(series, answer, 1.0, [Check("retrospective", result, "")], used)


def test_the_index_rule_gives_what_ices_programs_give(shared):
    def rows(name):
        with (shared / f"rules/{name}.csv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def ratio(name):
        own = [row for row in rows("invented_input") if row["series"] == name]
        return index_ratio(np.array([float(row["index"] or "nan") for row in own]))

    invented = {row["series"] for row in rows("invented_input")}
    ratios = [row for row in rows("cat3_output") if row["series"] in invented and row["r"]]
    runs = [
        row for row in rows("two_over_three_output") if row["series"] in invented and row["advice"]
    ]
    assert "gap" in {row["series"] for row in ratios}
    assert len(runs) >= 12
    for row in ratios:
        assert ratio(row["series"]) == pytest.approx(float(row["r"]))
    for row in runs:
        found = two_over_three(1000, ratio(row["series"]), buffer=row["buffer"] == "TRUE")
        assert found == pytest.approx(float(row["advice"]))


def test_the_rules_take_many_replicates_at_once():
    indices = np.array([[9, 1, 2, 3, 2, 4], [9, 2, NAN, 2, NAN, 1], [9, 1, 1, 1, NAN, NAN]])
    np.testing.assert_allclose(index_ratio(indices), [1.5, 0.5, NAN])
    status = np.array([0.29, 0.3, 0.4, 0.5, 1, 2])
    assert hockey_stick(100, status) == pytest.approx([0, 18, 32, 50, 100, 100])


@pytest.mark.parametrize(
    ("stock", "catch", "words"),
    [
        ({"msy": 100}, 100 * BUFFERED, "passes its checks"),
        ({"msy": 100, "status": 0.4}, 32 * BUFFERED, "cut since B/Bmsy is put at 0.4"),
        ({"status": 0.2}, 0, "closes the fishery"),
        ({}, 120, "cap of 20%"),
        ({"result": "not run"}, 100, "retrospective check could not be run"),
        ({"result": "failed", "pressure": 1.1}, 80, "less 20% as a precaution"),
        ({"result": "failed", "status": 0.9}, 80, "less 20% as a precaution"),
        ({"result": "failed", "status": 0.2}, 0, "lowered because"),
        ({"result": "failed", "indices": [[1] * 7 + [0.9] * 2]}, 90, "down 10%"),
        ({"result": "failed", "indices": [[1] * 7 + [1.21] * 2, [5] * 9]}, 110, "up 10%"),
        ({"result": "failed", "indices": [[1] * 5 + [1.1] * 2 + [NAN] * 2]}, 110 / 1.0333, "up 6%"),
        ({"result": "failed", "indices": [[1] * 4 + [NAN] * 5]}, 80, "no index is recent enough"),
        ({"result": "failed", "indices": []}, 80, "has no index"),
        ({"result": "failed", "recent": 0.0}, None, "no recent catch"),
    ],
)
def test_the_catch_and_its_basis(stock, catch, words):
    found = next_catch(standing(**stock))
    assert found.value == (catch and pytest.approx(catch, rel=1e-4))
    assert words in found.basis


def test_the_cap_can_be_moved_or_lifted():
    caps = [next_catch(standing(), cap).value for cap in (0.0, 0.5, None)]
    assert caps == pytest.approx([100, 150, 1000 * BUFFERED], rel=1e-4)


@pytest.mark.parametrize("values", [5, 6, 7])
def test_a_retrospective_that_could_not_be_run_is_not_a_pass(exact, values):
    kept = np.where(np.arange(30) >= 30 - values, exact.series.indices[0].values, NAN)
    series = replace(exact.series, indices=(Index("survey", kept),))
    review = Review.of(assess(series, method="observation", draws=100))
    assert {it.name: it.result for it in review.checks}["retrospective"] == "not run"
    assert (review.advice.confident, review.advice.quota) == (False, None)
    assert "two-over-three" in review.advice.basis


def test_an_uncertain_scale_leaves_the_status_standing():
    review = Review.of(assess(simulate(years=20, peak=0.1, final=0.1).series, draws=200))
    results = {it.name: it.result for it in review.checks}
    assert review.assessment.status == "warning"
    assert (results["scale"], results["status"]) == ("failed", "passed")
    assert review.advice.status.startswith("In 2000 the stock was")
