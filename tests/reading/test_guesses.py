"""A weak guess never joins a strong one, and a sum over what is not understood is doubted."""

import random
from functools import partial

import pytest

from fishcore.errors import InputError
from fishcore.inputs.series import as_csv

CATCH = "year,catch\n2000,5\n2001,6\n2002,7\n"


def table(header, *more):
    """Three years, with other numbers in each column, and a row for each of the labels `more`."""
    width = header.count(",") - bool(more)
    rows = (
        [
            year,
            *label,
            *((column + 2) ** 3 + (year - 2000) ** (column + 1) for column in range(width)),
        ]
        for year in (2000, 2001, 2002)
        for label in [[label] for label in more] or [[]]
    )
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    ("headings", "indices", "warned"),
    [
        ("cpue,survey_area,Survey days,index_no", ["cpue"], None),
        ("cpue,survey_budget", ["cpue"], '"survey_budget" is not used'),
        ("index,UV index", ["index"], '"UV index" is not used'),
        ("effort,biomass_sampled", ["catch per unit effort"], '"biomass_sampled" is not used'),
        ("effort,effort_grant", ["catch per unit effort"], None),
        ("surveyor,reindexed,cpuestat,effortless", [], None),
        ("Fall survey,cpue_north,CPUE kg/h", ["Fall survey", "cpue_north", "CPUE kg/h"], None),
        ("Spanish CPUE", ["Spanish CPUE"], 'guess that "Spanish CPUE"'),
        ("cpue_spain,cpue_japan", ["cpue_spain", "cpue_japan"], "only a guess"),
        ("hooks lost", ["catch per unit effort"], 'guess that "hooks lost"'),
    ],
)  # fmt: skip
def test_which_columns_are_indices(read, headings, indices, warned):
    series = read(table(f"year,catch,{headings}"))
    assert [index.name for index in series.indices] == indices
    assert [warned in warning for warning in series.warnings] == ([True] if warned else [])


def test_an_index_with_errors_of_its_own_is_no_guess(read):
    series = read("year,catch,cpue,IBTS index,IBTS se\n2000,5,1,2,0.2")
    assert ([index.name for index in series.indices], series.warnings) == (
        ["cpue", "IBTS index"],
        (),
    )


@pytest.mark.parametrize(
    ("headings", "catch", "warned"),
    [
        ("Catcher vessels,catchment,landings", "landings", False),
        ("catch_area,tonnes", "tonnes", False),
        ("Inshore catch,Nominal catch", "Nominal catch", False),
        ("Yield grade,tonnes", "tonnes", True),
        ("Value,Commercial catch", "Commercial catch", True),
        ("Offshore,Inshore catch", "Inshore catch", True),
        ("Hake", "Hake", True),
    ],
)
def test_which_column_is_the_catch(read, headings, catch, warned):
    series = read(table(f"year,{headings}"))
    assert (f'"{catch}" as the catch' in series.columns_used, bool(series.warnings)) == (
        True,
        warned,
    )


@pytest.mark.parametrize(
    "headings",
    [
        "catch,survey_budget,abundance of gulls",
        "Inshore catch,Sport landings",
        "catch,hooks lost,hooks sold",
    ],
)
def test_between_weak_matches_the_user_is_asked(refusal, headings):
    assert "could each be" in refusal(table(f"year,{headings}"))


def test_naming_an_index_stops_the_guessing_of_others(read):
    series = read(table("year,catch,cpue,TB,effort"), index_column="TB")
    assert ([index.name for index in series.indices], series.warnings) == (["TB"], ())


@pytest.mark.parametrize(
    ("rates", "kept"),
    [
        ("year,North,South,Total\n2000,1,2,2.5", "Total"),
        ("year,gulf,east,west\n2000,3,1,2\n2001,9,8,1\n2002,5,2,3", "gulf"),
        ("year,cpue_n,cpue_s,cpue_all\n2000,1,2,1.5", "cpue_all"),
        ("year,area,biomass\n2000,N,1\n2000,S,2\n2000,Total,3", "Total"),
    ],
)
def test_a_total_and_its_parts_are_one_index(read, saved, rates, kept):
    series = read(CATCH, index_file=saved(rates, "rates.csv"))
    assert [index.name for index in series.indices] == [kept]
    assert f'"{kept}" is the total of' in series.warnings[0]


def test_an_index_file_that_gives_no_index_is_told(read, saved):
    series = read(CATCH, index_file=saved("year,Survey days\n2000,9", "rates.csv"))
    assert (series.indices, '"Survey days"' in series.warnings[0]) == ((), True)


def test_each_files_errors_stay_with_its_own_series(read, saved):
    rates = saved("year,index,se\n2000,2,0.2", "rates.csv")
    indices = read("year,catch,cpue,se\n2000,5,1,0.1", index_file=rates).indices
    assert {index.name: index.log_errors[0] for index in indices} == {"cpue": 0.1, "index": 0.2}


@pytest.mark.parametrize(
    "species", [("COD", "HAD"), ("Thunnus albacares", "Xiphias gladius"), ("Yellowfin", "Other")]
)
def test_species_are_known_by_their_names_and_not_added(refusal, species):
    assert 'column "x": there are 2 stocks' in refusal(table("year,x,catch", *species), sum=True)


@pytest.mark.parametrize(
    "kinds",
    [("Wild", "Farmed"), ("Pêche", "Élevage"), ("Capture", "Marine"), ("Sea", "Aquaculture")],
)
@pytest.mark.parametrize("heading", ["x", "sector"])
def test_farmed_fish_are_not_added_unless_they_are_asked_for(read, kinds, heading):
    text = table(f"year,{heading},tonnes", *kinds)
    series = read(text, sum=True)
    assert (list(series.catch), f'"{kinds[1]}" (27 in all)' in series.notes[0]) == (
        [8, 9, 10],
        True,
    )
    assert list(read(text, sum=True, where={heading: kinds}).catch) == [16, 18, 20]


@pytest.mark.parametrize(
    ("heading", "stock", "label"),
    [
        ("x", "Wrymouth", "Wrymouth eelpout"),
        ("x", "Wrymouth", "WRY"),
        ("country", "Norwey", "Norway"),
    ],
)
def test_a_sum_is_not_named_after_one_of_its_parts(refusal, heading, stock, label):
    message = refusal(table(f"year,{heading},catch", label, "zz"), sum=True, stock=stock)
    assert f'"{heading}" has "{label}"' in message


def test_but_it_may_be_named_after_its_area(read):
    series = read(
        table("year,area,catch", "North Sea", "Skagerrak"), sum=True, stock="North Sea cod"
    )
    assert (series.name, series.warnings) == ("North Sea cod", ())


@pytest.mark.parametrize("labels", [("a", "b"), ("101", "102")])
def test_a_sum_over_an_unknown_column_runs_with_a_warning(read, labels):
    text = table("year,x,catch", *labels)
    series = read(text, sum=True)
    (warning,) = series.warnings
    assert list(series.catch) == [16, 18, 20]
    assert f'"x" ({labels[0]} and {labels[1]})' in warning
    assert f"--where x={labels[0]}" in warning
    assert read(text, sum=True, where={"x": labels}).warnings == ()
    assert read(text.replace("x", "gear"), sum=True).warnings == ()


FILES = [
    (table("year,catch"), {}),
    (table("year,catch,index"), {}),
    (table("Year,Landings (t),Effort"), {}),
    (table("year,tonnes,CPUE A,CPUE B"), {}),
    (table("year,Hake"), {}),
    (table("year,value"), {}),
    ("year,catch,cpue,se\n2000,5,1,0.1\n2001,0,2,0.2\n2002,7,3,0.3", {}),
    (table("year,gear,catch,effort", "trawl", "line"), {"sum": True}),
    (table("year,month,catch,cpue", "1", "2"), {"sum": True}),
    (table("year,stock,catch,cpue", "a", "b"), {"stock": "b"}),
    ("Country,2000,2001,2002\nX,5,6,7\nY,1,2,3", {"stock": "Y"}),
    ("year,series,value\n2000,catch,5\n2000,cpue,1\n2001,catch,6\n2001,cpue,2", {}),
]
KNOWN = "survey index cpue catch landings effort biomass abundance yield harvest total se year "
KNOWN += "stock unit status hooks value "


def nonsense(rng, count):
    """A heading that has a word of ours beside or inside one of no meaning, and its cells."""

    def word():
        return "".join(rng.choice("zxqvj") + rng.choice("aeiou") for _ in range(rng.randint(2, 4)))

    heading = rng.choice(["_", " ", ""]).join(rng.sample([word(), rng.choice(KNOWN.split(" "))], 2))
    codes, years = partial(rng.randint, 1, 9), partial(rng.randint, 1990, 2010)
    cell = rng.choice([codes, years, rng.random, word, partial(rng.choice, ["", "1", "za"])])
    return [heading.strip(), *(cell() for _ in range(count))]


@pytest.mark.parametrize("seed", range(len(FILES)))
def test_a_column_of_nonsense_never_changes_a_series_in_silence(read, seed):
    rng, (text, options) = random.Random(seed), FILES[seed]
    rows, before = [line.split(",") for line in text.split("\n")], as_csv(read(text, **options))
    same = 0
    for _ in range(60):
        column, place = nonsense(rng, len(rows) - 1), rng.randint(0, len(rows[0]))
        wider = (
            [*row[:place], str(cell), *row[place:]] for row, cell in zip(rows, column, strict=True)
        )
        try:
            series = read("\n".join(map(",".join, wider)), **options)
        except InputError as error:
            told = str(error)
        else:
            same += (unchanged := as_csv(series) == before)
            told = column[0] if unchanged else " ".join(series.warnings)
        assert column[0] in told, (column, told)
    assert same > 5  # Refusing them all would not do.
