"""A status flag means the same in every layout, and an unknown value is never a zero."""

import pytest

LAYOUTS = {  # 5, 6, and a last value `v` with the flag `f`.
    "long": "year,catch,status\n2000,5,\n2001,6,\n2002,{v},{f}",
    "long, in the cell": "year,catch\n2000,5\n2001,6\n2002,{v} {f}",
    "long, named": "year,cpue_flag,catch_flag,cpue,catch\n2000,,,1,5\n2001,,,1,6\n2002,,{f},1,{v}",
    "SDMX": "geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\nX,2000,5,\nX,2001,6,\nX,2002,{v},{f}",
    "wide": "Country,[2000],S,[2001],S,[2002],S\nX,5,,6,,{v},{f}",
    "wide, no heading": "Country,2000,,2001,,2002,\nX,5,,6,,{v},{f}",
    "wide, in the cell": "Country,2000,2001,2002\nX,5,6,{v} {f}",
    "by variable": "year,series,value,flag\n2000,catch,5,\n2001,catch,6,\n2002,catch,{v},{f}",
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("summed", [False, True])
def test_flags(read, layout, summed):
    def last(value, flag):
        series = read(LAYOUTS[layout].format(v=value, f=flag), sum=summed)
        return list(series.catch[2:]), " ".join(series.notes)

    for flag in ("Q", "M", "L", "O", "c", "...", "confidential"):
        catch, notes = last(0, flag)
        assert (catch, "2002 as not available" in notes) == ([], True), flag
    for flag in ("E", "e", "p", "F", "ep", "*", "provisional"):
        catch, notes = last(7, flag)
        assert (catch, "2002 as estimated" in notes) == ([7], True), flag
    assert last(0, "N")[0] == last(0, "A")[0] == [0]


@pytest.mark.parametrize("cell", [": c", "c", "Confidential", "not available", "0 ..."])
def test_a_cell_that_withholds_its_value_leaves_a_gap(refusal, cell):
    assert "flagged as not known) in 2001" in refusal(f"year,catch\n2000,5\n2001,{cell}\n2002,6")


@pytest.mark.parametrize("cell", ["5 M", "5 t", "5 g", "5k"])
def test_a_unit_is_no_flag(refusal, cell):
    assert "not a number" in refusal(f"year,catch\n2000,{cell}")


def test_a_flag_in_a_companion_is_honoured(read, saved):
    rates = saved("year,cpue,status\n2000,0,M\n2001,2,E", "rates.csv")
    (index,) = read("year,catch\n2000,5\n2001,6", index_file=rates).indices
    assert str(index.values.tolist()) == "[nan, 2.0]"


def test_each_flag_goes_with_the_column_before_it(catches):
    assert catches("year,catch,S,cpue,S\n2000,5,A,1,A\n2001,0,A,0,M") == {2000: 5, 2001: 0}


def test_a_remark_can_say_that_a_zero_is_not_known(catches):
    assert catches("year,catch,notes\n2000,5,new logbook\n2001,0,no data") == {2000: 5}


def test_a_flag_of_unknown_meaning_is_quoted(read):
    notes = read("year,catch,status\n2000,5,A\n2001,6,E\n2002,0,W").notes
    assert any('2002 with "W"' in note for note in notes)


def test_a_flag_state_is_no_status(read):
    series = read("year,flag,catch\n2000,Japan,5\n2000,Unknown,1\n2000,Korea,2", sum=True)
    assert (list(series.catch), "Japan, Unknown and Korea" in series.notes[0]) == ([8], True)


def test_zeros_and_an_unknown_part_do_not_add_up_to_zero(catches):
    text = "year,gear,catch,status\n2000,a,5,\n2000,b,0,Q\n2001,a,0,\n2001,b,0,Q"
    assert catches(text, sum=True) == {2000: 5}
