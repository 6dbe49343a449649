import pandas as pd
import pytest

from fishcore.exhibits.exhibit import csv_text

CATCH = pd.DataFrame({"stock": ["cod", "dab"], "year": [2001, 2002], "t": [5, 3]})


@pytest.mark.parametrize(
    ("table", "lines"),
    [
        (CATCH.sort_values("t").head(1), "stock,year,t dab,2002,3"),
        (CATCH.set_index(["stock", "year"]).head(1), "stock,year,t cod,2001,5"),
        (CATCH.set_index("stock", drop=False).head(1), "stock,year,t cod,2001,5"),
        (pd.DataFrame({"t": [5]}, index=[2001]), ",t 2001,5"),
        (pd.DataFrame({"t": [5]}, index=pd.Index([0], name="age")), "age,t 0,5"),
        (pd.DataFrame({"t": [5]}, index=["=cod"]), ",t '=cod,5"),
        (CATCH.pivot(index="stock", columns="year").head(1), "stock,t 2001,t 2002 cod,5,"),
    ],
)
def test_an_index_is_kept_unless_it_only_numbers_the_rows(table, lines):
    assert " ".join(csv_text(table).splitlines()) == lines
