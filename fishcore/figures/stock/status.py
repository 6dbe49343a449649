"""The reference points, and where the stock stands against them."""

import numpy as np
import pandas as pd

from fishcore.assessment import MEANINGS, Assessment, Band
from fishcore.assessment.ensemble import Ensemble
from fishcore.assessment.review import Review
from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.markup import Markdown, markdown, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.stock import drawing
from fishcore.figures.stock.kobe import kobe
from fishcore.figures.stock.terms import interval, mass_unit, symbol, unit_of
from fishcore.inputs.stocks.settings import Truth
from fishcore.models.arrays import Array
from fishcore.wording import capitalised, counted, number


def section(page: Page, review: Review, truth: Truth | None) -> Markdown:
    fit = review.assessment
    known = truth.model_dump(exclude_none=True) if truth else {}
    return paragraphs(
        Markdown("## Reference points and status {#sec-status}"),
        markdown(
            "The maximum sustainable yield, MSY, is the largest catch that growth can replace "
            "year after year. It is taken from a biomass Bmsy at a fishing pressure Fmsy, where F "
            "is the year's catch over the biomass at its start. A stock below Bmsy is called "
            "*overfished*, and an F above Fmsy is *overfishing* (@tbl-estimates). {truth}",
            truth=_against_truth(fit, known),
        ),
        page.show(estimates(fit, known), trajectories(fit), kobe(review), production(fit)),
    )


def _against_truth(fit: Assessment, known: dict[str, float]) -> str:
    if not known:
        return ""
    inside = sum(fit.estimates[n].lower <= v <= fit.estimates[n].upper for n, v in known.items())
    return f"The intervals hold {inside} of the {counted(len(known), 'true value')}."


def estimates(fit: Assessment, known: dict[str, float]) -> Table:
    rows, data = [], []
    for name, found in fit.estimates.items():
        unit = unit_of(name, fit.series)
        rows.append(
            {
                "Quantity": symbol(name),
                "Meaning": capitalised(MEANINGS[name]) + (f" ({unit})" if unit else ""),
                "Estimate": number(found.value),
                "95% interval": interval(found),
            }
            | ({"True": number(known[name]) if name in known else ""} if known else {})
        )
        data.append({"quantity": name, "unit": unit} | vars(found) | {"true": known.get(name)})
    doubt = " This fit warns, so they cannot be relied on." if fit.warnings else ""
    return Table(
        name="estimates",
        caption=f"The estimates. The last catch year is {fit.series.years[-1]}.{doubt}",
        rows=pd.DataFrame(rows),
        data=pd.DataFrame(data).dropna(axis=1, how="all"),
    )


def trajectories(fit: Assessment) -> Plot:
    years = np.append(fit.series.years, fit.series.years[-1] + 1)
    figure, (left, right) = style.panels(1, 2, "Year", "B/Bmsy", height=3.2)
    drawing.draw_band(left, years, fit.b_over_bmsy)
    drawing.draw_band(right, years[:-1], fit.f_over_fmsy)
    left.set_title("Biomass")
    right.set(title="Fishing pressure", ylabel="F/Fmsy")
    for axes, band in ((left, fit.b_over_bmsy), (right, fit.f_over_fmsy)):
        drawing.draw_reference(axes)
        drawing.whole_years(axes)
        axes.set_ylim(0, 1.08 * max(1, min(band.upper.max(), 3 * band.value.max())))
    style.legend(figure)
    biomass, pressure = fit.b_over_bmsy.value, fit.f_over_fmsy.value
    return Plot(
        name="status",
        figure=figure,
        caption="Biomass at the start of each year, and fishing pressure during it, against "
        "their reference points (dashed).",
        alt=f"From {years[0]} to {years[-2]}, B/Bmsy goes from {number(biomass[0], 2)} to "
        f"{number(biomass[-2], 2)}, and F/Fmsy from {number(pressure[0], 2)} to "
        f"{number(pressure[-1], 2)}.",
        data=pd.DataFrame(
            {"year": pd.Series(years)}
            | drawing.band_columns(f"biomass ({mass_unit(fit.series)})", fit.biomass)
            | drawing.band_columns("B/Bmsy", fit.b_over_bmsy)
            | drawing.band_columns("F/Fmsy", fit.f_over_fmsy)
        ),
    )


def production(fit: Assessment) -> Plot:
    series, found, unit = fit.series, fit.estimates, mass_unit(fit.series)
    biomass = fit.b_over_bmsy.value[:-1]
    levels = np.linspace(0, 1.05 * max(found["K"].value / found["Bmsy"].value, biomass.max()), 101)
    curve = _surplus(fit, levels)
    figure, axes = style.canvas("Biomass, B/Bmsy", drawing.mass_axis("Yearly amount", series))
    drawing.draw_band(axes, levels, curve, "Surplus production")
    axes.plot(biomass, series.catch, ".-", color=style.GREY, lw=0.7, ms=5, label="Catch")
    last = f"Catch in {series.years[-1]}"
    axes.plot(biomass[-1], series.catch[-1], "o", mfc="white", mec=style.INK, mew=1.6, label=last)
    axes.plot(1, found["MSY"].value, "D", color=style.VERMILION, label="MSY")
    top = max(series.catch.max(), min(curve.upper.max(), 4 * found["MSY"].value))
    axes.set_ylim(0, 1.08 * top)
    style.legend(figure)
    return Plot(
        name="production",
        figure=figure,
        caption="The production curve, with each year's catch at that year's biomass. A catch "
        "above the curve makes the stock shrink.",
        alt=f"An arch that peaks at an MSY of {number(found['MSY'].value)} {unit} a year.",
        data=pd.DataFrame(
            {"B/Bmsy": pd.Series(levels)} | drawing.band_columns(f"surplus ({unit} a year)", curve)
        ),
    )


def _surplus(fit: Assessment, levels: Array) -> Band:
    """At multiples of each draw's own Bmsy. At equal biomasses, the median would be no arch."""

    def curves(stocks: Ensemble) -> Array:
        return np.asarray(stocks.growth(levels[:, None] * stocks.growth.msy_stock))

    best = fit.fit.best
    return Band.of(curves(fit.fit.ensemble), curves(best)[:, 0] if best else None)
