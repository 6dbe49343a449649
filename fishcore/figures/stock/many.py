"""The summary of a file of many stocks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishcore.assessment import Estimate
from fishcore.assessment.batch import Summary
from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.markup import Markdown, callout, markdown, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.stock.kobe import quadrants
from fishcore.figures.stock.terms import symbol
from fishcore.figures.stock.text import CAUTION, tally
from fishcore.figures.tabular import csv_text
from fishcore.wording import counted, number

_STORED = ("r", "K", "MSY", "Bmsy", "Fmsy", "B_over_Bmsy", "F_over_Fmsy")
_FARTHEST = 5.0


def sections(page: Page, summaries: Sequence[Summary]) -> Markdown:
    fitted = [summary for summary in summaries if summary.estimates]
    clean = all(summary.status == "ok" for summary in summaries)
    remarked = [summary for summary in summaries if summary.warnings or summary.notes]
    download = page.write(f"{page.name}.csv", csv_text(_every_number(summaries)))
    return paragraphs(
        callout(
            "note" if clean else "warning", "Summary", tally(summaries), "" if clean else CAUTION
        ),
        "These are screening assessments. Use them to decide which stocks to look at more closely, "
        "not in place of full assessments.",
        Markdown("## Status {#sec-status}"),
        markdown(
            "A stock with B/Bmsy below 1 is overfished, and F/Fmsy above 1 is overfishing. "
            "[Every estimate with its interval]({download}) can be downloaded. For one stock's "
            "checks, projections and advice, assess it alone with `--stock`.",
            download=Markdown(download),
        ),
        page.show(positions(fitted)) if fitted else "",
        page.show(table(summaries)),
        Markdown("## Warnings, failures and notes {#sec-warnings}") if remarked else "",
        page.show(remarks(remarked)) if remarked else "",
    )


def positions(fitted: Sequence[Summary]) -> Plot:
    data = pd.DataFrame(
        {"stock": s.stock, "status": s.status}
        | {symbol(name): s.estimates[name].value for name in ("B_over_Bmsy", "F_over_Fmsy")}
        for s in fitted
    )
    x, y = (np.minimum(data[name], _FARTHEST) for name in ("B/Bmsy", "F/Fmsy"))
    figure, axes = quadrants(1.05 * max(2, x.max()), 1.05 * max(2, y.max()))
    for status, name, face in (("ok", "Clean fit", style.INK), ("warning", "Fit warns", "none")):
        if (own := data["status"] == status).any():
            axes.plot(x[own], y[own], "o", mfc=face, mec=style.INK, markersize=5, label=name)
    style.legend(figure)
    return Plot(
        name="kobe",
        figure=figure,
        caption=f"Each stock in its last catch year. A value above {number(_FARTHEST)} is drawn "
        f"at {number(_FARTHEST)}.",
        alt=f"A Kobe plot of {counted(len(data), 'stock')}, with {int((x < 1).sum())} below Bmsy "
        f"and {int((y > 1).sum())} above Fmsy.",
        data=data,
    )


def table(summaries: Sequence[Summary]) -> Table:
    rows = [
        {"Stock": s.stock, "Fit": s.status, "Method": s.method}
        | {"MSY": number(s.estimates["MSY"].value) if s.estimates else ""}
        | {symbol(name): _ranged(s.estimates.get(name)) for name in ("B_over_Bmsy", "F_over_Fmsy")}
        for s in summaries
    ]
    return Table(
        name="stocks",
        caption="Each stock in its last catch year, with 95% intervals in brackets. MSY is in the "
        "unit of the stock's own catch.",
        rows=pd.DataFrame(rows),
        data=_every_number(summaries),
        filterable=True,
    )


def _ranged(found: Estimate | None) -> str:
    if found is None:
        return ""
    return f"{number(found.value, 2)} ({number(found.lower, 2)}–{number(found.upper, 2)})"


def remarks(summaries: Sequence[Summary]) -> Table:
    """Each remark once, with the stocks that it is made of. Failures come first."""
    stocks: dict[tuple[str, str], list[str]] = {}
    for summary in summaries:
        kind = "Failure" if summary.status == "failed" else "Warning"
        for key in (*((kind, w) for w in summary.warnings), *(("Note", n) for n in summary.notes)):
            stocks.setdefault(key, []).append(summary.stock)
    order = sorted(stocks, key=lambda key: ("Failure", "Warning", "Note").index(key[0]))
    columns = ["Stocks", "Kind", "Remark"]
    return Table(
        name="remarks",
        caption="Why stocks failed or warned, and the choices made in reading them. The download "
        "names every stock.",
        rows=pd.DataFrame([(_named(stocks[key]), *key) for key in order], columns=columns),
        data=pd.DataFrame([(name, *key) for key in order for name in stocks[key]], columns=columns),
        filterable=True,
    )


def _named(stocks: list[str]) -> str:
    return ", ".join(stocks) if len(stocks) <= 3 else counted(len(stocks), "stock")


def _every_number(summaries: Sequence[Summary]) -> pd.DataFrame:
    rows = []
    for summary in summaries:
        row = {
            key: summary.record.get(key)
            for key in ("stock", "status", "method", "model", "unit", "last_year")
        }
        for name in _STORED:
            found = summary.estimates.get(name)
            row[name] = found and found.value
            row |= {f"{name}_{end}": getattr(found, end, None) for end in ("lower", "upper")}
        rows.append(row | {"warnings": " ".join(summary.warnings)})
    return pd.DataFrame(rows)
