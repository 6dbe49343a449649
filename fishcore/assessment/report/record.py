"""The calibrated answer beside the model's own, and the record on real stocks that parts them."""

import math

import pandas as pd

from fishcore.assessment.calibration import QUANTITIES, LogT
from fishcore.assessment.learnt import LEVELS, Record, learnt
from fishcore.assessment.report.terms import ranged, symbol, unit_of
from fishcore.assessment.results import Assessment, Estimate
from fishcore.assessment.review import Review
from fishcore.exhibits import style
from fishcore.exhibits.exhibit import Plot, Table
from fishcore.exhibits.markup import Markdown, markdown, paragraphs
from fishcore.exhibits.page import Page
from fishcore.exhibits.style import finish_plot, start_plot
from fishcore.formatting import chance, percent

_OWN, _CALIBRATED = "The model's own", "Calibrated"


def section(page: Page, review: Review) -> Markdown:
    fit = review.assessment
    record = learnt().records[fit.kind]
    return paragraphs(
        Markdown("## How sure this is {#sec-calibration}"),
        _why(fit, record),
        page.show(both_answers(review), coverage(record, indexed=bool(fit.indices))),
    )


def _why(fit: Assessment, record: Record) -> Markdown:
    own, calibrated = (each["B_over_Bmsy"].coverage[-1] for each in (record.own, record.calibrated))
    how = (
        "keep the depletion that you gave, and only widen the model's intervals (@tbl-calibrated)"
        if fit.told_status
        else "use a *calibrated* answer (@tbl-calibrated), which is the model's own, corrected and "
        "widened by that record; its intervals held {calibrated} on species that it had not seen"
    )
    return markdown(
        "When fits of this kind were set against full assessments of {count} real stocks "
        "[@ricard2012], the model's own 95% intervals held the official B/Bmsy for only {own} of "
        f"them (@fig-record). So the status and advice above {how}.",
        count=record.stocks,
        own=percent(own),
        calibrated=percent(calibrated),
    )


def both_answers(review: Review) -> Table:
    fit, kobe = review.assessment, review.kobe
    rows, data = [], []
    for name in QUANTITIES:
        unit = unit_of(name, fit.series)
        pair: dict[str, Estimate | LogT] = {
            _CALIBRATED: fit.calibrated.estimates[name],
            _OWN: fit.estimates[name],
        }
        rows.append((symbol(name) + (f" ({unit})" if unit else ""), *map(ranged, pair.values())))
        data += [(name, whose, it.value, it.lower, it.upper) for whose, it in pair.items()]
    for name, *chances in (
        ("overfished", fit.calibrated.overfished, kobe.overfished + kobe.both),
        ("overfishing", fit.calibrated.overfishing, kobe.overfishing + kobe.both),
    ):
        rows.append((f"Chance of {'being ' * (name == 'overfished')}{name}", *map(chance, chances)))
        data += [(name, *each, math.nan, math.nan) for each in zip(pair, chances, strict=True)]
    return Table(
        name="calibrated",
        caption=f"The two answers for {fit.series.years[-1]}, with 95% intervals in brackets.",
        rows=pd.DataFrame(rows, columns=["Quantity", _CALIBRATED, _OWN]),
        data=pd.DataFrame(data, columns=["quantity", "answer", "value", "lower", "upper"]),
    )


def coverage(record: Record, *, indexed: bool) -> Plot:
    figure, grid = start_plot("Stated interval", "Held the official value (%)", 2.8, panels=2)
    rows = []
    for axes, name in zip(grid, record.own, strict=True):
        for whose, scores, offset, colour in (
            (_OWN, record.own, -0.2, style.ORANGE),
            (_CALIBRATED, record.calibrated, 0.2, style.BLUE),
        ):
            held = [100 * share for share in scores[name].coverage]
            places = [place + offset for place in range(len(LEVELS))]
            bars = axes.bar(places, held, 0.4, color=colour, label=whose)
            axes.bar_label(bars, fmt="%.0f", label_type="center", color="white", weight="bold")
            rows += [(symbol(name), whose, 100 * a, b) for a, b in zip(LEVELS, held, strict=True)]
        for place, level in enumerate(LEVELS):
            ends, claim = (place - 0.45, place + 0.45), (100 * level,) * 2
            axes.plot(ends, claim, "--", color=style.INK, linewidth=1.2, label="As stated")
        axes.set_xticks(range(len(LEVELS)), [percent(level) for level in LEVELS])
        axes.set(title=symbol(name), ylim=(0, 100))
        axes.grid(visible=False, axis="x")
    said = "; ".join(
        f"for {symbol(name)}, {percent(own.coverage[-1])} of the model's own and "
        f"{percent(record.calibrated[name].coverage[-1])} of the calibrated"
        for name, own in record.own.items()
    )
    return finish_plot(
        figure,
        name="record",
        caption=f"Our record on {record.stocks} real stocks, each scored without its own species. "
        "An honest interval reaches the dashed line."
        + indexed
        * " Most of their indices were stand-ins, kinder than a real survey.",
        alt=f"Bars of how often intervals held the official value. At 95%: {said}.",
        data=pd.DataFrame(rows, columns=["quantity", "answer", "stated (%)", "held (%)"]),
    )
