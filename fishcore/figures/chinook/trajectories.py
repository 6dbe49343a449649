"""The source's figures, all of which show stock against time."""

import numpy as np
import pandas as pd

from fishcore.dynamics.equilibria import equilibria
from fishcore.figures import phase, style
from fishcore.figures.chinook.prose import fates
from fishcore.figures.exhibits import Plot
from fishcore.models.arrays import Array
from fishcore.models.growth import Exponential, Logistic
from fishcore.studies.chinook import Study
from fishcore.studies.chinook.runs import Run
from fishcore.wording import number

TIME, STOCK = "Time (years)", "Stock (fish)"
_HEIGHT = 3.0


def logistic_family(study: Study) -> Plot:
    example = study.parameters.example
    law = Logistic(example.growth_rate, example.carrying_capacity)
    capacity, times = law.carrying_capacity, np.linspace(0, 7 / law.rate, 121)
    starts = capacity * np.array([1.3, 0.6, 0.25, 0.04])
    paths = {f"From {number(start)}": law.solution(start, times) for start in starts}
    unchecked = {"Exponential": Exponential(law.rate).solution(starts[-1], times)}
    figure, axes = style.canvas(TIME, STOCK, _HEIGHT)
    phase.draw_trajectories(axes, times, paths, equilibria(law, capacity))
    axes.plot(times, unchecked["Exponential"], ":", color=style.INK, label="Exponential growth")
    axes.set_ylim(0, 1.4 * capacity)
    style.legend(figure)
    return Plot(
        name="logistic",
        caption=f"Logistic growth takes every stock to K = {number(capacity)}, while exponential "
        "growth has no limit. Answers to the source's Figure 1, drawn for its example stock.",
        alt=f"Stocks above and below {number(capacity)} fish all level off there. An exponential "
        "curve starts with the lowest of them and leaves the top of the chart.",
        figure=figure,
        data=_frame(times, paths | unchecked),
    )


def threshold_family(study: Study) -> Plot:
    law = study.example.law
    low, high = law.threshold, law.carrying_capacity
    starts = (1.2 * high, (low + high) / 2, low + (high - low) / 20, 0.9 * low, 0.5 * low)
    run = Run(study.example, 0.0, starts, 6 / (law.rate * (1 - low / high)))
    lead = f"With a threshold, only a stock above T = {number(low)} reaches K = {number(high)}."
    return _plot(run, "threshold", lead, "Figure 2, drawn for its example stock")


def example_unfished(study: Study) -> Plot:
    return _plot(study.example_unfished, "example-unfished", "The example, unfished.", "Figure 3a")


def example_fished(study: Study) -> Plot:
    run = study.example_fished
    return _plot(run, "example-fished", f"The example at {_effort(run)}.", "Figure 3b")


def example_near_threshold(study: Study) -> Plot:
    run = study.example_near_threshold
    lead = f"Three close starts at {_effort(run)}."
    return _plot(run, "example-threshold", lead, "Figure 3c")


def example_at_fold(study: Study) -> Plot:
    run = study.example_at_fold
    lead = f"Either side of the semi-stable stock, at {_effort(run)}."
    return _plot(run, "example-fold", lead, "Figure 4a")


def example_overfished(study: Study) -> Plot:
    run = study.example_overfished
    return _plot(run, "example-overfished", f"The example at {_effort(run)}.", "Figure 4b")


def salmon_unfished(study: Study) -> Plot:
    step = study.parameters.salmon.euler_step
    return _plot(study.salmon_unfished, "unfished", "The salmon, unfished.", "Figure 5", step)


def salmon_at_msy(study: Study) -> Plot:
    run, step = study.salmon_at_msy, study.parameters.salmon.euler_step
    lead = f"The salmon at the largest sustainable yield, with {_effort(run)}."
    return _plot(run, "at-msy", lead, "Figure 6", step)


def salmon_historical(study: Study) -> Plot:
    run, step = study.salmon_historical, study.parameters.salmon.euler_step
    lead = f"The salmon under the earliest recorded fishing, {_effort(run)}."
    return _plot(run, "historical", lead, "Figure 7", step)


def _plot(run: Run, name: str, lead: str, source: str, euler_step: float | None = None) -> Plot:
    paths = {f"From {number(y)}": path for y, path in zip(run.starts, run.paths, strict=True)}
    figure, axes = style.canvas(TIME, STOCK, _HEIGHT)
    if euler_step is None:
        phase.draw_trajectories(axes, run.times, paths, run.equilibria)
    else:
        paths = {"Adaptive solver": run.paths[0]}
        phase.draw_trajectories(axes, run.times, paths, run.equilibria)
        times, (stepped,) = run.euler_paths(euler_step)
        paths["Euler's method"] = np.interp(run.times, times, stepped)
        dots = (run.times[::5], paths["Euler's method"][::5], "o")
        axes.plot(*dots, color=style.VERMILION, markersize=3.5, label="Euler's method")
    axes.set_ylim(0, 1.08 * max(axes.dataLim.ymax, run.stock.law.threshold))
    style.legend(figure, columns=4)
    return Plot(
        name=name,
        caption=f"{lead} Answers to the source's {source}.",
        alt=f"Stock over {number(run.duration)} years. {fates(run)}",
        figure=figure,
        data=_frame(run.times, paths),
    )


def _effort(run: Run) -> str:
    return f"an effort of {number(run.effort)} per year"


def _frame(times: Array, paths: dict[str, Array]) -> pd.DataFrame:
    return pd.DataFrame({TIME: times} | {f"{name} (fish)": path for name, path in paths.items()})
