"""The source's Figures 1 to 4: growth, harvest, and the two together."""

from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishcore.figures import phase, style
from fishcore.figures.exhibits import Plot
from fishcore.figures.trout import look, prose
from fishcore.figures.trout.look import STOCK, TIME
from fishcore.models.harvest import Sigmoid
from fishcore.studies.trout import Study
from fishcore.studies.trout.pond import Pond
from fishcore.wording import listed, number

_RATE = "Net growth (hundreds/month)"


def unfished(study: Study) -> Plot:
    runs = study.parameters.runs
    months = np.linspace(0.0, runs.unfished_months, 151)
    figure, axes = style.canvas(TIME, STOCK)
    data = {TIME: months}
    for pond, line in look.lines(study):
        data[f"{pond.name} (hundreds)"] = stocks = study.unfished(pond, months)
        axes.plot(months, stocks, **line)
        compared = study.unfished(pond, runs.comparison_month)
        axes.plot(runs.comparison_month, compared, "o", color=line["color"])
    axes.set_ylim(bottom=0.0)
    style.legend(figure)
    return Plot(
        name="unfished",
        caption=f"Growth without fishing, with a dot at month {number(runs.comparison_month)}. "
        "It answers to the source's Figure 1.",
        alt=f"Each stock tends to its capacity. {prose.unfished(study)}",
        figure=figure,
        data=pd.DataFrame(data),
    )


def harvest_curves(study: Study) -> Plot:
    values = list(enumerate(sorted(set(study.parameters.runs.harvest_values))))
    stocks = np.linspace(0.0, max(10.0, 5 * values[-1][1] ** 0.5), 101)
    figure, axes = style.canvas(STOCK, "Catch (hundreds/month)", 4.0)
    data = {STOCK: stocks}
    for (colour, ceiling), (dashes, saturation) in product(values, values):
        label = f"p = {number(ceiling)}, q = {number(saturation)}"
        data[f"{label} (hundreds/month)"] = catches = Sigmoid(ceiling, saturation)(stocks)
        axes.plot(stocks, catches, c=style.PALETTE[colour], ls=look.DASHES[dashes], label=label)
    axes.set_ylim(bottom=0.0)
    style.legend(figure, columns=len(values))
    return Plot(
        name="harvest",
        caption="The catch against the stock. Colour gives p, and the style of line gives q. It "
        "answers to the source's Figure 2.",
        alt="S-shaped curves rise from zero and level off towards "
        f"{listed(number(value) for _, value in values)} hundred a month, later for a larger q.",
        figure=figure,
        data=pd.DataFrame(data),
    )


def rates(study: Study) -> Plot:
    ponds = study.ponds.values()
    widest = 1.06 * max(pond.best_stock for pond in ponds)
    stocks = np.linspace(0.0, widest, 601)
    figure, (whole, near) = style.panels(2, 1, STOCK, _RATE.replace(" (", "\n("), 5.0)
    data = {STOCK: stocks}
    for pond, line in look.lines(study):
        data[f"{pond.name} (hundreds/month)"] = growth = pond.fishery(stocks)
        for axes in (whole, near):
            axes.plot(stocks, growth, **line)
    half_catch = study.harvest.saturation**0.5
    views = {  # The width shown, and the stocks whose growth sets the height.
        "All equilibria": (whole, widest, stocks),
        "Close up": (near, min(widest, 7 * half_catch), stocks * min(2 * half_catch / widest, 1)),
    }
    for title, (axes, width, fitted) in views.items():
        height = 1.1 * max(pond.fishery(fitted).max() for pond in ponds)
        axes.axhline(0.0, color=style.GREY, linewidth=0.8)
        axes.set(xlim=(0.0, width), ylim=(-height, height) if height > 0 else None, title=title)
        for point in (it for pond in ponds for it in pond.equilibria if it.stock <= width):
            phase.draw_dot(axes, point.stock, 0.0, point.stability)
    style.legend(figure)
    return Plot(
        name="rates",
        caption="Growth less catch, against the stock. It answers to the source's Figure 3.",
        alt=f"A curve for each species crosses zero at its equilibria. {prose.equilibria(study)}",
        figure=figure,
        data=pd.DataFrame(data),
    )


def direction_fields(study: Study) -> Plot:
    figure, grid = look.stock_panels(len(study.ponds))
    fields = [
        _draw_field(axes, pond, 0.75 * study.parameters.runs.months)
        for axes, pond in zip(grid, study.ponds.values(), strict=True)
    ]
    style.legend(figure)
    return Plot(
        name="fields",
        caption="Direction fields, each on its own scale of stock. A stock follows the strokes "
        "from left to right. They answer to the source's Figure 4.",
        alt=f"Strokes lead towards each stable equilibrium. {prose.equilibria(study)}",
        figure=figure,
        data=pd.concat(fields),
    )


def _draw_field(axes: Axes, pond: Pond, months: float) -> pd.DataFrame:
    top = 1.3 * pond.best_stock if pond.has_high_state else min(pond.capacity, 4 * pond.best_stock)
    times, stocks = np.meshgrid(months * (np.arange(14) + 0.5) / 14, top * np.arange(1, 21) / 21)
    slopes = pond.fishery(stocks)
    half = 0.022 / np.hypot(1 / months, slopes / top)  # Strokes of one length on the page.
    ends = np.array([-1.0, 1.0, np.nan])[:, None, None]
    strokes = [(times + ends * half).T.ravel(), (stocks + ends * half * slopes).T.ravel()]
    axes.plot(*strokes, color=style.BLUE, linewidth=0.9)
    for point in pond.equilibria:
        dashes, label = phase.LINE_STYLES[point.stability], point.stability.capitalize()
        axes.axhline(point.stock, color=style.INK, linewidth=1.3, linestyle=dashes, label=label)
    axes.set(xlim=(0.0, months), ylim=(-0.03 * top, top), title=look.title(pond))
    axes.grid(visible=False)
    return pd.DataFrame({"Species": pond.name, STOCK: stocks[:, 0], _RATE: slopes[:, 0]})
