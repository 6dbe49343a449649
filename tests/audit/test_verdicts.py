import pytest

from fishcore.errors import InputError

YIELD = "Logistic(0.333, capacity)(capacity / 2)"  # rK/4 = 66.6
GROWTH = "Logistic(r, K)(y)"
SHORTENED = {"printed": "66.0", "value": YIELD, "cause": "Rate shortened."}
ROUNDED = {"printed": "66.0", "value": YIELD, "rule": "rounding"}
LIFETIME = "time_to_reach(Fishery(Exponential(-1)), 1, exp(-10.2), 50)"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ({"printed": "66.6", "value": YIELD}, "reproduced"),
        ({"printed": "66.0", "value": YIELD}, "unresolved"),
        (SHORTENED | {"shown_by": "0.33 * capacity / 4"}, "erratum"),
        (SHORTENED | {"shown_by": "0.3 * capacity / 4"}, "unresolved"),
        (ROUNDED | {"by_rule": "0.33 * capacity / 4"}, "reproduced"),
        (ROUNDED | {"by_rule": "[rate * capacity / 4 for rate in (0.335, 0.325)]"}, "reproduced"),
        (ROUNDED | {"by_rule": "[rate * capacity / 4 for rate in (0.335, 0.331)]"}, "unresolved"),
        ({"printed": "2018", "value": "no_crisis"}, "unresolved"),
        ({"printed": r"ry - \frac{ry^2}{K}", "formula": GROWTH}, "reproduced"),
        ({"printed": r"ry - \frac{y^2}{K}", "formula": GROWTH}, "unresolved"),
        ({"printed": "r y_m / 2", "formula": "Logistic(r, K)(K / 2)"}, "reproduced"),
        ({"printed": "K", "holds": "same(Logistic(r, K)(printed_formula), 0)"}, "reproduced"),
        ({"printed": "within eleven years", "holds": f"{LIFETIME} <= printed"}, "reproduced"),
        ({"printed": "within ten years", "holds": f"{LIFETIME} <= printed"}, "unresolved"),
        ({"printed": "grows", "holds": "all(s < capacity for s in starts)"}, "reproduced"),
        ({"printed": "200 million", "quoted_from": "the UN"}, "external"),
        ({"printed": "35.7", "note": "It gives no method."}, "unresolved"),
    ],
)
@pytest.mark.parametrize("recorded", ["reproduced", "unresolved", "external"])
def test_the_verdict_is_computed_and_must_be_the_recorded_one(pond, claim, verdict, recorded):
    found = pond(claim | {"verdict": recorded})
    assert found.results[0].verdict == verdict
    assert found.passed == (verdict == recorded)


def test_a_claim_that_differs_still_guards_our_value(pond):
    erratum = SHORTENED | {"shown_by": "0.33 * capacity / 4", "verdict": "erratum"}
    assert pond(erratum | {"ours": "66.600"}).passed
    (problem,) = pond(erratum | {"ours": "66.700"}).problems
    assert "harvest-pond: our value is recorded as 66.700 but is now 66.6" in problem


def test_a_statement_reports_and_guards_the_number_that_decides_it(pond):
    claim = {"printed": "ten", "holds": f"{LIFETIME} <= printed", "verdict": "unresolved"}
    assert pond(claim | {"ours": "10.2000"}).results[0].ours.shown == "does not hold (10.2)"
    assert not pond(claim | {"ours": "10.3000"}).passed


def test_the_readings_tried_are_computed(pond):
    tried = {"half the stock": "capacity / 2", "a tenth": "capacity / 10"}
    (result,) = pond({"printed": "90", "value": YIELD, "tried": tried}).results
    assert result.explanation == "Readings tried: half the stock: 400.00; a tenth: 80.00."


@pytest.mark.parametrize("value", ["broken", "capacity / 0", "starts[7]", "9**9**9**9"])
def test_a_computation_that_breaks_fails_even_an_unresolved_claim(pond, value):
    (problem,) = pond({"printed": "1", "value": value, "verdict": "unresolved"}).problems
    assert problem.startswith("harvest-pond: could not be computed")


def test_a_statement_cannot_hold_on_no_evidence(pond):
    assert not pond({"printed": "all", "holds": "all(s > 0 for s in starts if s > 99)"}).passed


@pytest.mark.parametrize(
    ("printed", "value", "passes"),
    [
        ("800", "capacity", True),
        ("800", "capacity + 0.1", False),
        ("20 and 45", "starts", True),
        ("20", "starts", False),
    ],
)
def test_a_published_input_is_exactly_what_is_printed(pond, printed, value, passes):
    parameter = {"printed": printed, "value": value}
    assert pond({"printed": "66.6", "value": YIELD}, parameter=[parameter]).passed == passes


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"value": "capacty"}, 'value: unknown name "capacty"; did you mean "capacity"'),
        ({"value": "Logistic(1, 2).rat"}, 'value: Logistic has no "rat"; did you mean "rate"'),
        ({"value": "capacity /"}, "value: is not an expression"),
        ({"value": "capacity ^ 2"}, "value: write a power as **"),
        ({"value": "66.6"}, "value: must compute something"),
        ({"value": "1 * printed"}, "value: only a statement can use printed"),
        ({"value": "capacity > 1"}, "value: must give a number"),
        ({"value": None, "holds": "capacity"}, "holds: must give true or false"),
        ({"value": None}, "value: is missing"),
        ({"holds": "capacity > 1"}, "holds: cannot stand beside value"),
        ({"printed": 66.6}, "printed: must be text in quotes"),
        ({"printed": "many"}, "printed: has no number"),
        ({"tolerance": 0.1}, "tolerance: unknown key"),
        ({"verdict": "fine"}, "verdict: must be 'reproduced'"),
        ({"verdict": "erratum"}, "verdict: an erratum needs"),
        ({"cause": "A slip."}, "shown_by: is missing"),
        ({"rule": "kindness", "by_rule": YIELD}, "rule: must be 'rounding'"),
        ({"rule": "rounding"}, "rule: needs a value with by_rule"),
        ({"by_rule": YIELD}, "by_rule: goes only with value and rule"),
        ({"rule": "method", "by_rule": "[1, 2, capacity]"}, "by_rule: must give one number, or"),
        ({"repeats": "harvest-pond"}, "repeats: must be the id of an erratum"),
        ({"at": "yield of 66.6"}, "at: needs one {}"),
    ],
)
def test_a_bad_entry_is_named(pond, fault, message):
    with pytest.raises(InputError) as caught:
        pond({"printed": "66.6", "value": YIELD} | fault)
    assert f'harvest.toml: claim["harvest-pond"].{message}' in str(caught.value)


@pytest.mark.parametrize(
    ("ids", "message"),
    [(["harvest-a", "harvest-a"], "used 2 times"), (["trout-a"], "must start"), ([], "has no")],
)
def test_ids_are_unique_and_belong_to_the_study(pond, ids, message):
    with pytest.raises(InputError, match=message):
        pond(*({"id": name, "printed": "66.6", "value": YIELD} for name in ids))


@pytest.mark.parametrize(
    "value",
    [
        "__import__('os')",
        "open('made', 'w')",
        "capacity.__class__",
        "root.joinpath('made').touch()",
        "(lambda: 1)()",
        "r.subs(r, 'x')",
        "diff('open(1)', r)",
        "'a' * 10",
    ],
)
def test_a_ledger_is_data_and_reaches_nothing_else(pond, tmp_path, value):
    with pytest.raises(InputError, match="harvest-pond"):
        pond({"printed": "1", "value": value})
    assert not (tmp_path / "made").exists()


def test_replace_cannot_put_another_function_in_the_place_of_a_common_one(pond):
    (result,) = pond({"printed": "2", "value": "replace(abs, call=len)(starts)"}).results
    assert "TypeError" in result.failure
