"""The reference points, and where the stock stands against them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from fishcore.assessment import MEANINGS, Assessment, Kobe
from fishcore.assessment.review import Review
from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.markup import Markdown, markdown, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.stock import drawing
from fishcore.figures.stock.terms import chance, interval, mass_unit, symbol, unit_of
from fishcore.inputs.stocks.settings import Truth
from fishcore.wording import capitalised, counted, number

_CLOUD = 1000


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


def draw_quadrants(axes: Axes, right: float, top: float, shares: Kobe | None = None) -> list[str]:
    """Shade the Kobe plot's quadrants out to these limits. Returns their labels."""
    quadrants = {
        "overfishing": ("Overfishing only", style.ORANGE, (1, 1, right - 1, top - 1)),
        "healthy": ("Neither", style.GREEN, (1, 0, right - 1, 1)),
        "both": ("Overfished and overfishing", style.VERMILION, (0, 1, 1, top - 1)),
        "overfished": ("Overfished only", "#f0e442", (0, 0, 1, 1)),
    }
    labels = []
    for key in ("both", "overfished", "overfishing", "healthy"):
        name, colour, (x, y, width, height) = quadrants[key]
        labels.append(f"{name}: {chance(getattr(shares, key))}" if shares else name)
        alpha = 0.4 if key == "both" else 0.22
        axes.add_patch(Rectangle((x, y), width, height, fc=colour, alpha=alpha, label=labels[-1]))
    axes.axvline(1, color=style.GREY, linestyle="--", linewidth=1)
    drawing.draw_reference(axes)
    axes.set(xlim=(0, right), ylim=(0, top))
    axes.grid(visible=False)
    return labels


def kobe(review: Review) -> Plot:
    fit = review.assessment
    years, x, y = fit.series.years, fit.b_over_bmsy.value[:-1], fit.f_over_fmsy.value
    step = max(1, len(fit.draws["r"]) // _CLOUD)
    cloud_x, cloud_y = fit.draws["B_over_Bmsy"][::step], fit.draws["F_over_Fmsy"][::step]
    figure, axes = style.canvas("Biomass, B/Bmsy", "Fishing pressure, F/Fmsy", height=4.6)
    right, top = (
        1.08 * max(1.9, path.max(), min(np.quantile(cloud, 0.99), 4 * max(1, path.max())))
        for path, cloud in ((x, cloud_x), (y, cloud_y))
    )
    labels = draw_quadrants(axes, right, top, review.kobe)
    drawn = f"Draws for {years[-1]}"
    axes.scatter(cloud_x, cloud_y, 7, style.BLUE, alpha=0.3, lw=0, rasterized=True, label=drawn)
    axes.plot(x, y, ".-", color=style.INK, linewidth=0.9, markersize=4)
    for end, marker in ((0, "s"), (-1, "o")):
        name = str(years[end])
        axes.plot(x[end], y[end], marker, mfc="white", mec=style.INK, mew=1.6, ms=8, label=name)
    style.legend(figure, columns=2)
    return Plot(
        name="kobe",
        figure=figure,
        caption=f"The Kobe plot: the stock's path from {years[0]} to {years[-1]}, with the "
        f"probability of each quadrant in {years[-1]}.",
        alt=f"A path that ends at B/Bmsy {number(x[-1], 2)} and F/Fmsy {number(y[-1], 2)}. "
        f"{'. '.join(labels)}.",
        data=pd.DataFrame({"year": years, "B/Bmsy": x, "F/Fmsy": y}),
    )


def production(fit: Assessment) -> Plot:
    series, found = fit.series, fit.estimates
    biomass = fit.biomass.value[:-1]
    stocks = np.linspace(0, 1.05 * max(found["K"].value, biomass.max()), 101)
    curve = fit.production(stocks)
    figure, axes = style.canvas(
        drawing.mass_axis("Biomass", series), drawing.mass_axis("Yearly amount", series)
    )
    drawing.draw_band(axes, stocks, curve, "Surplus production")
    axes.plot(biomass, series.catch, ".-", color=style.GREY, lw=0.7, ms=5, label="Catch")
    last = f"Catch in {series.years[-1]}"
    axes.plot(biomass[-1], series.catch[-1], "o", mfc="white", mec=style.INK, mew=1.6, label=last)
    axes.plot(found["Bmsy"].value, found["MSY"].value, "D", color=style.VERMILION, label="MSY")
    top = max(series.catch.max(), min(curve.upper.max(), 3 * found["MSY"].value))
    axes.set_ylim(0, 1.08 * top)
    style.legend(figure)
    unit = mass_unit(series)
    return Plot(
        name="production",
        figure=figure,
        caption="The production curve, with each year's catch at that year's biomass. A catch "
        "above the curve makes the stock shrink.",
        alt=f"An arch, with MSY at {number(found['MSY'].value)} {unit} a year and Bmsy at "
        f"{number(found['Bmsy'].value)} {unit}.",
        data=pd.DataFrame(
            {f"biomass ({unit})": pd.Series(stocks)}
            | drawing.band_columns(f"surplus ({unit} a year)", curve)
        ),
    )
