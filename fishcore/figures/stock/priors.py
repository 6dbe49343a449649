"""What was assumed, and how far the data moved it."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from fishcore.assessment import Assessment, Estimate
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.markup import Markdown, markdown, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.stock.drawing import one_panel_each
from fishcore.figures.stock.terms import interval, symbol, unit_of
from fishcore.figures.style import BLUE, VERMILION, legend
from fishcore.models.arrays import Array
from fishcore.wording import capitalised, listed, number, percent

_MOSTLY_ASSUMED = 0.7
_DRAWN = ("r", "K", "MSY", "B_over_Bmsy", "B1_over_K", "shape", "process_sd")
_BINS = 40


def section(page: Page, fit: Assessment) -> Markdown:
    if not fit.priors:
        return Markdown()
    return paragraphs(
        Markdown("### How much is assumption {#sec-priors}"),
        markdown(
            "The fit starts from the priors in @tbl-priors. Where the posterior looks like the "
            "prior in @fig-priors, the answer was put in and not found out. {verdict}",
            verdict=assumption(fit),
        ),
        page.show(stated(fit), before_and_after(fit), narrowing(fit)),
    )


def assumption(fit: Assessment) -> str:
    """Which estimates the data hardly narrowed."""
    kept = [name for name, share in fit.assumed.items() if share >= _MOSTLY_ASSUMED]
    if not kept:
        return (
            f"The data narrowed every interval to under {percent(_MOSTLY_ASSUMED)} of its prior's."
        )
    verb, whose = ("are", "each") if len(kept) > 1 else ("is", "its")
    least = percent(min(fit.assumed[name] for name in kept))
    return (
        f"Here {listed(map(symbol, kept))} {verb} mostly assumption: after the data, {whose} "
        f"interval is still at least {least} as wide as its prior's."
    )


def stated(fit: Assessment) -> Table:
    rows = [(capitalised(p.meaning), p.description, p.source) for p in fit.priors]
    frame = pd.DataFrame(rows, columns=["Quantity", "Prior", "From"])
    return Table(
        name="priors",
        caption="The priors. Each can be set in a TOML file beside the data.",
        rows=frame,
        data=frame.assign(Key=[prior.key for prior in fit.priors]),
    )


def narrowing(fit: Assessment) -> Table:
    rows = [
        (symbol(name), _spread(draws), _spread(fit.draws[name]), percent(fit.assumed[name]))
        for name, draws in fit.prior_draws.items()
    ]
    return Table(
        name="assumed",
        caption="Medians and 95% intervals before and after the data. The last column compares "
        "their widths on a log scale: at 100% the data added no precision.",
        rows=pd.DataFrame(rows, columns=["Quantity", "Prior", "Posterior", "Width left"]),
    )


def _spread(draws: Array) -> str:
    estimate = Estimate(*np.quantile(draws, [0.5, 0.025, 0.975]))
    return f"{number(estimate.value)} ({interval(estimate)})"


def before_and_after(fit: Assessment) -> Plot:
    names = [name for name in _DRAWN if name in fit.prior_draws and np.ptp(fit.prior_draws[name])]
    units = [unit_of(name, fit.series) for name in names]
    titles = [symbol(n) + (f" ({u})" if u else "") for n, u in zip(names, units, strict=True)]
    figure, grid = one_panel_each(titles, "", "Share of draws")
    frames = [
        _histograms(axes, fit.prior_draws[name], fit.draws[name]).assign(quantity=name)
        for axes, name in zip(grid, names, strict=True)
    ]
    legend(figure)
    return Plot(
        name="priors",
        figure=figure,
        caption="Prior beside posterior. A quantity that spans a wide range is on a log scale.",
        alt=f"Prior and posterior histograms of {listed(map(symbol, names))}. {assumption(fit)}",
        data=pd.concat(frames),
    )


def _histograms(axes: Axes, prior: Array, posterior: Array) -> pd.DataFrame:
    ends = np.quantile(prior, [0.002, 0.998]), np.quantile(posterior, [0.002, 0.998])
    low, high = float(np.min(ends)), float(np.max(ends))
    wide = low > 0 and high > 10 * low
    edges = (np.geomspace if wide else np.linspace)(low, high, _BINS + 1)
    before, after = (np.histogram(draws, edges)[0] / len(draws) for draws in (prior, posterior))
    axes.stairs(before, edges, color=VERMILION, linestyle="--", lw=1.4, label="Prior", zorder=3)
    axes.stairs(after, edges, color=BLUE, fill=True, alpha=0.55, label="Posterior")
    if wide:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(
            LogLocator(subs=(1, 3) if high < 100 * low else (1,), numticks=4)
        )
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: number(x) if x < 1e7 else f"{x:.3g}"))
    return pd.DataFrame({"from": edges[:-1], "to": edges[1:], "prior": before, "posterior": after})
