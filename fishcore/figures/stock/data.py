"""The data as they were read."""

import numpy as np
import pandas as pd

from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.markup import Markdown, bullets, markdown, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.stock.drawing import label, mass_axis, whole_years
from fishcore.figures.stock.terms import mass_unit, period
from fishcore.figures.style import BLUE, PALETTE, legend, panels
from fishcore.inputs.series import Series
from fishcore.wording import counted, number

_MARKERS = "os^Dv"
_MOST_NAMED = 12
_MOST_LISTED = 4


def section(page: Page, series: Series, file_name: str) -> Markdown:
    count = len(series.indices)
    indices = counted(count, "index", "indices") if count else "no index"
    return paragraphs(
        Markdown("## The data as read {#sec-data}"),
        markdown(
            "The file {file} gives the catch for {years}, {period}, and {indices} of abundance "
            "(@fig-data). Check the values in @tbl-data against your own records. {unit}",
            file=file_name,
            years=counted(len(series.years), "year"),
            period=period(series),
            indices=indices,
            unit="" if series.unit else "It names no unit, so every mass is in that of the catch.",
        ),
        "These choices were made in reading the file:" if series.notes else "",
        bullets(series.notes),
        page.show(history(series)),
    )


def appendix(page: Page, series: Series) -> Markdown:
    return paragraphs(Markdown("## The data, year by year {#sec-years}"), page.show(years(series)))


def history(series: Series) -> Plot:
    rows = 2 if series.indices else 1
    figure, grid = panels(rows, 1, "Year", mass_axis("Catch", series), height=1.1 + 1.7 * rows)
    grid[0].bar(series.years, series.catch, color=BLUE, width=0.8)
    for n, index in enumerate(series.indices):
        grid[1].plot(
            series.years,
            index.values / np.nanmean(index.values),
            color=PALETTE[n % len(PALETTE)],
            marker=_MARKERS[n % len(_MARKERS)],
            markersize=3.5,
            linewidth=1,
            label=label(index.name, 22) if len(series.indices) <= _MOST_NAMED else None,
        )
        grid[1].set_ylabel("Index / its mean")
    for axes in grid:
        axes.set(xlim=(series.years[0] - 1, series.years[-1] + 1), ylim=(0, None))
        whole_years(axes)
    legend(figure)
    peak = int(np.argmax(series.catch))
    return Plot(
        name="data",
        figure=figure,
        caption="The catch" + (", and each index over its own mean." if series.indices else "."),
        alt=f"Bars of catch for {period(series)}. It is largest in {series.years[peak]}, at "
        f"{number(series.catch[peak])} {mass_unit(series)}, "
        f"and ends at {number(series.catch[-1])}.",
        data=_frame(series),
    )


def years(series: Series) -> Table:
    data = _frame(series)
    shown = data.iloc[:, : 2 + _MOST_LISTED].copy()
    for position in range(1, shown.shape[1]):
        texts = [number(v, 6) if np.isfinite(v) else "" for v in shown.iloc[:, position]]
        shown.isetitem(position, np.array(texts, dtype=object))
    caption = "The data as read."
    if series.indices:
        caption += " A dash is a year with no observation."
    if shown.shape != data.shape:
        caption += " The download has the further columns."
    return Table(name="data", caption=caption, rows=shown, data=data)


def _frame(series: Series) -> pd.DataFrame:
    columns = [
        pd.Series(series.years, name="Year"),
        pd.Series(series.catch, name=f"Catch ({series.unit})" if series.unit else "Catch"),
        *(pd.Series(index.values, name=index.name) for index in series.indices),
        *(
            pd.Series(index.log_errors, name=f"Log SE of {index.name}")
            for index in series.indices
            if index.log_errors is not None
        ),
    ]
    return pd.concat(columns, axis=1)
