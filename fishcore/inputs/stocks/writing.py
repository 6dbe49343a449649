"""A series as CSV, in a form that reads back as the same series."""

import csv
import io
import math
import re

from fishcore.inputs.series import Series


def as_csv(series: Series) -> str:
    """`year,catch`, each index, then the standard errors of the logs of those that have them.

    The names start with our own words, so no user's text can start a spreadsheet's formula.
    """
    indices = list(zip(_suffixes(series), series.indices, strict=True))
    columns = [
        ("catch", series.catch),
        *((f"index{suffix}", index.values) for suffix, index in indices),
        *((f"se{suffix}", i.log_errors) for suffix, i in indices if i.log_errors is not None),
    ]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["year", *(name for name, _ in columns)])
    for row, year in enumerate(series.years):
        writer.writerow([year, *(_written(values[row]) for _, values in columns)])
    return text.getvalue()


def _suffixes(series: Series) -> list[str]:
    """What tells the indices apart, in small letters: `_north` for `Index North`."""
    if len(series.indices) == 1:
        return [""]
    own = [
        re.findall(r"[^\W_]+", index.name.casefold().removeprefix("index"))
        for index in series.indices
    ]
    distinct = len(set(map(tuple, own))) == len(own)
    return [
        "_" + "_".join(parts if parts and distinct else [str(position), *parts])
        for position, parts in enumerate(own, start=1)
    ]


def _written(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.15g}"
