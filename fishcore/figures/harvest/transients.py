"""Time to extinction, and the aftermath of a shock."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishcore.figures import style
from fishcore.figures.exhibits import Plot
from fishcore.figures.harvest.prose import aftermath
from fishcore.figures.harvest.steady import QUOTA_CASES, STOCK
from fishcore.models.arrays import Array
from fishcore.studies.harvest import Study
from fishcore.studies.harvest.shock import Shock
from fishcore.wording import number, percent

TIME = "Time since the shock (years)"


def extinction_times(study: Study) -> Plot:
    stock, label = study.stock, "Stock at the start (tonnes)"
    starts = np.linspace(0, stock.law.carrying_capacity, 401)
    figure, axes = style.canvas(label, "Time to extinction (years)")
    data = {label: starts}
    for (_, multiple, colour), dashes in zip(QUOTA_CASES, ("-", "--", "-."), strict=True):
        quota = multiple * stock.msy
        years = np.array([stock.years_to_extinction(quota, y) for y in starts], dtype=float)
        axes.plot(starts, years, dashes, color=colour, label=f"Quota of {number(quota)} a year")
        data[f"Quota of {number(quota)} (years)"] = years
    axes.set_ylim(0, 1.1 * years[-1])
    style.legend(figure)
    return Plot(
        name="extinction",
        caption="How long a doomed stock lasts. Up to the largest sustainable yield, the time "
        "grows without limit as the start nears the lower equilibrium. Our addition to the "
        "source's remark that the time is finite.",
        alt=f"Three rising curves. Under a quota of {number(quota)} tonnes a year even a stock at "
        f"the carrying capacity is gone in {number(years[-1])} years.",
        figure=figure,
        data=pd.DataFrame(data),
    )


def shock(study: Study) -> Plot:
    blow, times = study.shock, shock_times(study)
    figure, (left, right) = style.panels(1, 2, TIME, STOCK, 3.3)
    paths, catches = _draw_stocks(left, blow, times), blow.catches(times)
    _draw_strategies(right, times, catches)
    right.set_ylabel("Catch (tonnes per year)")
    style.legend(figure, columns=4)
    return Plot(
        name="shock",
        caption=f"The same stock, at the same catch of {number(blow.catch)} tonnes a year, after "
        f"losing {percent(blow.loss)} of its fish. Our addition.",
        alt=f"Stock and catch over time under each strategy. {aftermath(blow)}",
        figure=figure,
        data=pd.DataFrame(
            {TIME: times}
            | {f"{name}: stock (tonnes)": path for name, path in paths.items()}
            | {f"{name}: catch (tonnes per year)": path for name, path in catches.items()}
        ),
    )


def cover(study: Study) -> Plot:
    blow, times = study.shock, shock_times(study)
    figure, axes = style.canvas(TIME, STOCK)
    paths = _draw_stocks(axes, blow, times)
    style.legend(figure, columns=4)
    return Plot(
        name="cover",
        caption=f"The two strategies after the loss of {percent(blow.loss)} of the stock.",
        alt=f"Stock over time under each strategy. {aftermath(blow)}",
        figure=figure,
        data=pd.DataFrame({TIME: times} | paths),
    )


def shock_times(study: Study) -> Array:
    """Long enough for constant effort to make good a heavy loss at any sustainable catch."""
    return np.linspace(0, 12 / study.stock.law.rate, 97)


def _draw_stocks(axes: Axes, blow: Shock, times: Array) -> dict[str, Array]:
    paths = blow.paths(times)
    _draw_strategies(axes, times, paths)
    levels = (("Stock before", blow.before, "-"), ("Tipping point", blow.tipping_stock, ":"))
    for label, level, dashes in levels:
        axes.axhline(level, color=style.GREY, linestyle=dashes, linewidth=1.0, label=label)
    axes.set_ylim(0, 1.08 * blow.before)
    return paths


def _draw_strategies(axes: Axes, times: Array, series: dict[str, Array]) -> None:
    for (name, values), dashes in zip(series.items(), ("-", "--"), strict=True):
        axes.plot(times, values, dashes, label=name, clip_on=False)
    axes.set_ylim(bottom=0)
