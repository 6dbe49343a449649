"""What the columns, the layouts and the TOML file are taken to mean."""

import math

import numpy as np
import pytest

from fishcore.assessment.settings import open_stocks, read_stock
from fishcore.cli import main
from fishcore.errors import InputError
from fishcore.inputs.priors import Prior
from fishcore.inputs.series import as_csv
from fishcore.inputs.stock_folder import stock_files
from fishcore.inputs.stocks.vocabulary import is_money


def test_zero_is_kept_and_missing_ends_are_left_out_with_a_note(read):
    series = read("year,catch\n1989,\n1990,0\n1991,5\n1992,0\n1993,NA")
    assert as_csv(series) == "year,catch\n1990,0\n1991,5\n1992,0\n"
    assert "1989 and 1993" in series.notes[0]


def test_effort_stands_in_for_an_index(read):
    (index,) = read("year,catch,effort\n1990,10,4\n1991,0,0\n1992,6,\n1993,9,3").indices
    np.testing.assert_equal(index.values, [2.5, np.nan, np.nan, 3])


@pytest.mark.parametrize(
    "name",
    ["bycatch", "catch limit", "CPUE lower", "predicted_index", "log_cpue", "SSB", "catch_cv"],
)
def test_a_lookalike_is_not_used_and_is_named(read, name):
    series = read(f"year,{name},catch\n1990,7,5")
    assert (list(series.catch), series.indices) == ([5], ())
    assert series.notes == (f'Not used: "{name}".',)


@pytest.mark.parametrize(
    ("name", "text", "options", "expected"),
    [
        ("se", 0.2, {}, 0.2),
        ("cv", 0.5, {}, math.sqrt(math.log(1.25))),
        ("CV (%)", 50, {}, math.sqrt(math.log(1.25))),
        ("Std. Error", 5, {}, math.sqrt(math.log(1.25))),
        ("se", 0.5, {"se_scale": "absolute"}, math.sqrt(math.log(1.0025))),
    ],
)
def test_errors_are_brought_to_the_log_scale(read, name, text, options, expected):
    (index,) = read(f"year,catch,cpue,{name}\n1990,5,10,{text}", **options).indices
    assert index.log_errors[0] == pytest.approx(expected)


def test_errors_go_to_their_own_index_and_the_output_reads_back(read):
    text = "year,catch,se_b,Survey A,CPUE B,=cpue c,survey a (se)\n1990,5,.2,1,2,3,.1\n1991,5,,,4,,"
    expected = (
        "year,catch,index_survey_a,index_cpue_b,index_cpue_c,se_survey_a,se_cpue_b\n"
        "1990,5,1,2,3,0.1,0.2\n1991,5,,4,,,0.2\n"
    )
    assert as_csv(read(text)) == expected
    assert as_csv(read(expected)) == expected


@pytest.mark.parametrize(
    ("header", "unit"), [("Catch (1000 t)", "1000 t"), ("catch_tonnes", "tonnes"), ("Catch", "")]
)
def test_the_unit_comes_from_the_header(read, header, unit):
    assert read(f"year,{header}\n1990,5").unit == unit


def test_stocks_are_told_apart_by_as_many_labels_as_it_takes(saved):
    path = saved("country,species,year,catch\nA,cod,1990,1\nA,ling,1990,2\nB,cod,1990,3")
    assert open_stocks(path).names == ["A / cod", "A / ling", "B"]
    assert list(read_stock(path, stock="LING").catch) == [2]


def test_a_name_may_start_like_a_comment(saved):
    path = saved("stock,year,catch\n# one,1990,1\ncod,1990,2\n#cod,1991,9\n")
    assert open_stocks(path).names == ["# one", "cod"]
    assert list(read_stock(path, stock="cod").catch) == [2]


def test_one_bad_stock_does_not_spoil_another(saved):
    stocks = open_stocks(saved("stock,year,catch\na,1990,x\nb,1990,2"))
    assert list(stocks.series("b").catch) == [2]
    with pytest.raises(InputError, match="row 2"):
        stocks.series("a")


def test_fao_flags_tell_nil_from_unknown(read):
    apart = "Country,[1950],S,[1951],S,[1952],S,[1953],S\nX,0,.,0,-,0,0,7,F"
    inline = "Country,[1950],[1951],[1952],[1953]\nX,...,0 -,0 0,7 F"
    assert as_csv(read(apart)) == as_csv(read(inline)) == "year,catch\n1951,0\n1952,0\n1953,7\n"


def test_spict_sums_seasons_and_keeps_times(read, refusal):
    top = "time_start,time_end,fleet,obs\n1990,1990.5,1,3\n"
    series = read(f"{top}1990.5,1991,1,4\n1991,1992,1,8\n1991.75,1991.75,2,1.5")
    assert as_csv(series) == "year,catch,index,time_index\n1990,7,,\n1991,8,1.5,1991.75\n"
    assert "does not cover one whole year" in refusal(f"{top}1991,1992,1,8")


def test_the_toml_file_says_what_flags_can_and_flags_win(saved):
    path = saved("year,a,b\n1990,5,6\n1991,7,8")
    saved("Year,LL\n1991,2", "rates.csv")
    saved(
        'catch_column = "a"\nindex_file = "rates.csv"\ngrowth_rate = {lower = 0.1, upper = 0.3}',
        "stock.toml",
    )
    assert as_csv(read_stock(path)) == "year,catch,index\n1990,5,\n1991,7,2\n"
    assert read_stock(path).priors.growth_rate == Prior(lower=0.1, upper=0.3)
    flagged = read_stock(path, catch_column="b", resilience="Very low")
    assert list(flagged.catch) == [6, 8]
    assert (flagged.priors.resilience, flagged.priors.growth_rate) == ("very-low", None)


def test_a_wrong_key_names_the_toml_file(saved, refusal):
    saved('modle = "fox"', "stock.toml")
    assert 'stock.toml: modle: unknown key; did you mean "model"?' in refusal("year,catch\n1990,5")


def test_only_data_files_become_pages(saved, tmp_path):
    for name in ("a.csv", "B.XLSX", "rates.csv", "README.txt", ".a.csv", "~$B.xlsx", "a.png"):
        saved("", name)
    saved('index_file = "rates.csv"', "a.toml")
    saved("not toml", "B.toml")
    assert [path.name for path in stock_files(tmp_path)] == ["B.XLSX", "a.csv"]
    assert stock_files(tmp_path / "absent") == []


def test_read_keeps_notes_out_of_its_output_and_exits_2_on_bad_input(saved, capsys):
    assert main(["read", str(saved("year,catch,\x1b[2Jx\n1990,5,1"))]) == 0
    used = 'note: Used: "year" as the year; "catch" as the catch; no index.\n'
    unused = 'note: Not used: "[2Jx".\n'
    assert capsys.readouterr() == ("year,catch\n1990,5\n", used + unused)
    assert main(["read", str(saved("year,catch\n1990,-5"))]) == 2
    assert capsys.readouterr().out == ""


def test_a_column_that_is_nearly_a_year_is_not_dropped_in_silence(read):
    series = read("Country,2001,2002,2003p,2004 forecast\nX,1,2,3,4")
    assert list(series.catch) == [1, 2, 3]
    assert '"2004 forecast"' in series.notes[0]


def test_a_name_matches_however_its_accents_are_stored(read):
    assert read("stock,year,catch\nMerl\u00fa,1990,1", stock="Merlu\u0301").name == "Merl\u00fa"


@pytest.mark.parametrize(
    ("text", "money"), [("US$ (2015 US$)", True), ("$", True), ("k€", True), ("Catch $C_t$", False)]
)
def test_a_dollar_is_money_unless_it_sets_a_formula(text, money):
    assert is_money(text) is money
