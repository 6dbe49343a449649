"""`fishcore assess`, without a report."""

import json
import re
import tomllib

import numpy as np
import pytest

import fishcore
from fishcore.assessment import simulate
from fishcore.assessment.settings import open_stocks
from fishcore.formatting import number

QUICK = ("--method", "observation")
IMPOSSIBLE = 'method = "catch-only"\ncarrying_capacity = { lower = 1, upper = 2 }'
UNREADABLE = [["torn", "t", 1990, -1, 1]]
TOO_SHORT = [["brief", "t", 1990, 5, 1]]


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_json_has_the_documented_shape_and_finds_the_true_msy(stock_file, command):
    status, out, _ = command(stock_file("cod"), "--json", *QUICK)
    result = strict(out)
    assert (status, result["status"], result["warnings"]) == (0, "ok", [])
    assert (result["method"], result["model"]) == ("observation", "schaefer")
    for name in ("r", "K", "MSY", "Bmsy", "Fmsy", "B_over_Bmsy", "F_over_Fmsy"):
        found = result["estimates"][name]
        assert found["lower"] < found["value"] < found["upper"]
    assert result["estimates"]["MSY"]["value"] == pytest.approx(0.35 * 10_000 / 4, rel=0.05)
    kinds = {projection["kind"] for projection in result["projections"]}
    assert kinds == {"no-fishing", "current-catch", "fmsy", "quota", "hockey-stick"}


def test_a_seed_repeats_and_flags_override_the_toml_file(stock_file, command):
    path = stock_file("cod", settings='method = "catch-only"\nmodel = "fox"\nseed = 3')
    first, again, other = (command(path, "--json", *more)[1] for more in ((), (), ("--seed", 0)))
    assert first == again
    assert (strict(first)["model"], strict(first)["seed"], strict(other)["seed"]) == ("fox", 3, 0)
    assert strict(first)["estimates"] != strict(other)["estimates"]


def test_a_warning_comes_first_and_withholds_a_quota(stock_file, command):
    path = stock_file("cod", index="depth")
    status, out, _ = command(path, "--resilience", "very low")
    assert (status, out[:8]) == (0, "WARNING:")
    assert "screening assessment" in out
    assert strict(command(path, "--json")[1])["advice"]["quota"] is None


def test_a_failed_fit_exits_1_with_json(stock_file, command):
    status, out, _ = command(stock_file("cod", settings=IMPOSSIBLE), "--json")
    assert (status, strict(out)["status"], strict(out)["estimates"]) == (1, "failed", {})
    assert strict(out)["verdict"] == {"overfished": "unknown", "overfishing": "unknown"}


def test_data_that_cannot_be_assessed_exit_2(stock_file, command):
    status, out, notes = command(stock_file(extra=TOO_SHORT), "--json")
    assert (status, out) == (2, "")
    assert "catch.csv: an assessment needs 5 years" in notes


def test_all_gives_a_single_stock_the_shape_of_many(stock_file, command):
    (stock,) = strict(command(stock_file("cod"), "--all", "--json", *QUICK)[1])["stocks"]
    assert stock["stock"] == "cod"


@pytest.mark.slow
def test_many_stocks_go_on_past_failures_and_agree_with_one_at_a_time(stock_file, command):
    path = stock_file("cod", "ling", extra=UNREADABLE + TOO_SHORT)
    status, out, notes = command(path, "--json", "--jobs", 2, *QUICK)
    stocks = strict(out)["stocks"]
    assert [(stock["stock"], stock["status"]) for stock in stocks] == [
        ("cod", "ok"),
        ("ling", "ok"),
        ("torn", "failed"),
        ("brief", "failed"),
    ]
    assert status == 1
    assert "[4/4]" in notes
    alone = strict(command(path, "--stock", "ling", "--json", *QUICK)[1])
    assert stocks[1]["estimates"]["MSY"] == pytest.approx(alone["estimates"]["MSY"])
    table = command(path, "--jobs", 1, *QUICK)[1]
    assert "2 could not be assessed" in " ".join(table.split())
    assert "FAILED: torn: " in table


def test_out_leaves_other_files_alone(stock_file, command, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    status, _, notes = command(stock_file("cod"), "--out", tmp_path)
    assert (status, (tmp_path / "index.html").read_text()) == (2, "mine")
    assert "index.html" in notes


def test_the_shipped_example_regenerates_from_its_seed(root):
    stocks = open_stocks(root / "data/stocks/simulated.csv")
    shipped, made = stocks.only(), simulate(seed=0, indices=2)
    np.testing.assert_equal(shipped.years, made.series.years)
    np.testing.assert_equal(shipped.catch, made.series.catch.round())
    for ours, theirs in zip(shipped.indices, made.series.indices, strict=True):
        np.testing.assert_allclose(ours.values, theirs.values, rtol=5e-4)
    for name, value in stocks.settings.truth:
        assert value == pytest.approx(made.truth[name], rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("written", "options"),
    [
        ('method = "observation"\nmodel = "fox"\nstart = "free"\nseed = 3', {}),
        ('method = "catch-only"\nstart = "unfished"\nresilience = "low"', {}),
        ('method = "observation"\nmodel = "pella-tomlinson"', {"model": "fox", "seed": 2}),
        ("seed = 5", {"method": "catch-only", "resilience": "high", "seed": 0}),
        ('method = "observation"', {"method": "auto"}),
    ],
)
def test_python_gives_what_the_command_gives(stock_file, command, written, options):
    path = stock_file("cod", settings=written)
    printed = strict(command(path, "--json", *(f"--{k}={v}" for k, v in options.items()))[1])
    asked = tomllib.loads(written) | options
    for key in asked.keys() & {"model", "start", "seed"}:
        assert printed[key] == asked[key]
    for result in (
        fishcore.assess(fishcore.read_stock(path, **options)),
        fishcore.assess(fishcore.read_stock(path), **options),
    ):
        assert result.as_dict().items() <= printed.items()


@pytest.mark.parametrize(
    ("key", "slip", "meant"), [("model", "fux", "fox"), ("method", "statespace", "state-space")]
)
def test_a_wrong_choice_is_refused_where_it_is_made(stock_file, key, slip, meant):
    with pytest.raises(fishcore.InputError, match=f'{key}: must be .*did you mean "{meant}"'):
        fishcore.read_stock(stock_file("cod"), **{key: slip})
    with pytest.raises(fishcore.InputError, match=f"catch.toml: {key}: must be"):
        fishcore.read_stock(stock_file("cod", settings=f'{key} = "{slip}"'))


def test_json_and_the_terminal_give_the_calibrated_answer_and_the_checks(stock_file, command):
    path = stock_file("cod")
    result, text = strict(command(path, "--json", *QUICK)[1]), command(path, *QUICK)[1]
    found, advice = result["calibrated"], result["advice"]
    assert list(found) == ["B_over_Bmsy", "F_over_Fmsy", "MSY", "overfished", "overfishing"]
    assert found["MSY"]["lower"] < result["estimates"]["MSY"]["lower"]
    assert f"to {number(found['B_over_Bmsy']['upper'], 2)} times Bmsy" in advice["status"]
    assert advice["status"] in " ".join(text.split())
    assert advice["basis"] in " ".join(text.split())
    for check in result["checks"]:
        assert re.search(rf"^  {check['name']} +{check['result']} ", text, re.M)


@pytest.mark.slow
def test_the_cap_follows_the_flag_or_the_key_for_one_stock_or_many(stock_file, command):
    path = stock_file("cod", settings="max_rise = 0", peak=0.6, final=0.4)
    recent = fishcore.read_stock(path).catch[-3:].mean()

    def advised(*flags):
        result = strict(command(path, "--json", *flags)[1])
        return result.get("stocks", [result])[0]["advice"]["next_catch"] / recent

    assert advised("--all") == pytest.approx(1)
    assert advised("--max-rise", "1%") == pytest.approx(1.01)
    assert advised("--max-rise", "none") > 1.2


def test_the_absolute_index_follows_the_flag_or_the_key(stock_file, command):
    """The file's index is a thousandth of the biomass."""
    path = stock_file("cod", settings='absolute_index = true\nmethod = "observation"')
    assert command(path, "--no-absolute-index")[0] == 0
    for flags in ((), ("--settings", path.with_name("empty.toml"), "--absolute-index")):
        path.with_name("empty.toml").touch()
        status, _, notes = command(path, "--method", "auto", *flags)
        assert status == 2
        assert 'catch.csv: "cpue" does not look like biomass' in notes


def test_the_first_depletion_can_be_given(stock_file, command):
    path = stock_file("cod", index="depth")
    result = strict(command(path, "--initial-depletion", "0.5", "--json")[1])
    assert result["estimates"]["B1_over_K"]["value"] == pytest.approx(0.5, rel=0.1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--max-rise", "20"), "such as 0.5 for 50%"),
        (("--max-rise", "nan"), "such as 0.5 for 50%"),
        (("--initial-depletion", "hevy"), 'did you mean "heavy"'),
        (("--initial-depletion", "40"), "is it a percentage"),
        (("--model", "pooled", *QUICK), "name one model"),
    ],
)
def test_a_wrong_flag_says_what_it_takes(stock_file, command, flags, message):
    status, _, notes = command(stock_file("cod"), *flags)
    assert status == 2
    assert message in notes
