import csv
import io

import pandas as pd
import pytest

from fishcore import wording
from fishcore.figures.markup import Markdown, escape
from fishcore.figures.tabular import csv_text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.70538, "0.705"),
        (2432.72, "2,433"),
        (0.5, "0.5"),
        (99.96, "100"),
        (-0.04, "−0.04"),
        (-0.0, "0"),
        (1.16e-13, "1.16e-13"),
    ],
)
def test_numbers(value, text):
    assert wording.number(value) == text


def test_phrases():
    assert [wording.listed("abc"[:n]) for n in range(4)] == ["none", "a", "a and b", "a, b and c"]
    assert [wording.counted(n, "year") for n in (1, 2.5)] == ["1 year", "2.5 years"]
    assert wording.percent(-0.001) == "0%"


def test_a_download_holds_text_and_no_formula():
    cells = ["=1+1", "@x", "-2.5", Markdown(f"[{escape('a_[b]*')}](/x.qmd#y){{.audited}}")]
    rows = csv.reader(io.StringIO(csv_text(pd.DataFrame({"+name": cells}))))
    assert [cell for (cell,) in rows] == ["'+name", "'=1+1", "'@x", "-2.5", "a_[b]*"]
