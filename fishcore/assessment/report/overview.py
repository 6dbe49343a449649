"""The home page of a site of stocks: all of them in one table and one Kobe plot."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fishcore.assessment.batch import Summary, assess_all
from fishcore.assessment.report import tables, terms
from fishcore.assessment.report.kobe import positions
from fishcore.assessment.settings import open_stocks
from fishcore.exhibits.exhibit import Plot, Table
from fishcore.exhibits.markup import Markdown, callout, markdown, paragraphs
from fishcore.exhibits.page import Page, address_of
from fishcore.exhibits.style import literal
from fishcore.inputs.stock_folder import stock_files

FOLDER = Path("data/stocks")

_MOST_NAMED = 15
"""More names than this would hide the points of the plot."""

_LINE = 0.04
"""The height of a name, as a share of the plot's."""


def files() -> list[str]:
    """The project's stock files, but for any whose page is a draft."""
    found = [file.as_posix() for file in stock_files(FOLDER)]
    return [file for file in found if address_of(file) is not None]


def summaries(file: str) -> list[Summary]:
    """Fit each stock of a file, as its own page does."""
    return assess_all(open_stocks(Path(file)))


def status(page: Page, by_file: Mapping[str, Sequence[Summary]]) -> Markdown:
    """The table and the plot, and then whatever the fits warn of."""
    names = Counter(summary.stock for found in by_file.values() for summary in found)
    sources = [file for file, found in by_file.items() for _ in found]
    every = [
        replace(it, stock=f"{it.stock} ({Path(file).name})") if names[it.stock] > 1 else it
        for file, found in by_file.items()
        for it in found
    ]
    if not every:
        advice = f"Put a file of yearly catches in {FOLDER.as_posix()}/, and build the site again."
        return callout("note", "There are no stocks yet", advice)
    fitted = [summary for summary in every if summary.estimates]
    warned = [replace(summary, notes=()) for summary in every if summary.warnings]
    return paragraphs(
        callout(
            "warning" if warned else "note",
            "Summary",
            terms.tally(every),
            terms.CAUTION if warned else "",
        ),
        Markdown("## Status {#sec-status}"),
        "B/Bmsy is a stock's size over the size that gives the largest lasting catch (MSY): below "
        "1, it is overfished. F/Fmsy is the fishing pressure over the pressure that gives that "
        "catch: above 1, there is overfishing. Each name leads to the stock's report.",
        page.show(_linked(tables.stocks(every), sources)),
        page.show(_named(positions(fitted))) if fitted else "",
        Markdown("## Warnings {#sec-warnings}") if warned else "",
        page.show(tables.remarks(warned)) if warned else "",
    )


def _linked(table: Table, sources: Sequence[str]) -> Table:
    """The table, with the name at the start of each row as a link to its file's page."""
    rows = table.rows.astype(object)
    for row, source in enumerate(sources):
        if address := address_of(source):
            rows.iat[row, 0] = markdown("[{name}](" + address + ")", name=rows.iat[row, 0])
    return replace(table, rows=rows)


def _named(plot: Plot) -> Plot:
    """The plot with each stock's name by its point, moved up where another name is in the way."""
    if len(plot.data) > _MOST_NAMED:
        return plot
    axes = plot.figure.axes[0]
    right, top = axes.get_xlim()[1], axes.get_ylim()[1]
    points = plot.data[["stock", "B/Bmsy", "F/Fmsy"]].sort_values("F/Fmsy")
    line, height = _LINE * top, 0.0
    for still_to_come, (name, x, y) in zip(
        reversed(range(len(points))), points.itertuples(index=False), strict=True
    ):
        x, y = min(x, right / 1.05), min(y, top / 1.05)  # As a far point is drawn.
        height = min(max(y, height + line), top - line * (still_to_come + 0.5))
        leftwards = x > 0.7 * right
        axes.annotate(
            literal(name if len(name) <= 30 else f"{name[:29]}…"),
            (x, y),
            xytext=(x + (-0.04 if leftwards else 0.04) * right, height),
            horizontalalignment="right" if leftwards else "left",
            verticalalignment="center",
            fontsize=8,
            arrowprops={"arrowstyle": "-", "linewidth": 0.5, "relpos": (int(leftwards), 0.5)},
        )
    return plot
