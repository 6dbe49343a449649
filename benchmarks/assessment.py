"""The speed and memory of the assessments, in CPU time after imports."""

import math
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from scipy.optimize import minimize

from benchmarks import real_stocks, reference
from benchmarks.report import peak_megabytes, row
from fishcore.assessment import Assessment, assess, simulate
from fishcore.assessment.settings import Settings
from fishcore.inputs.series import Series
from fishcore.management.advice import Review

METHODS = ("observation", "state-space", "catch-only")
LINEAR = 12
"""Ten times the work may cost this many times as much, which leaves room for the clock's noise."""


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(repeats))


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def plain_bootstrap(fit: Assessment, count: int) -> None:
    """The usual way: a Python loop over the years, and one `minimize` for each resample.

    It starts from our optimum, so unlike us it pays nothing for the search.
    """
    catch, index = fit.series.catch.tolist(), fit.indices[0]

    def nll(logs: np.ndarray, log_index: np.ndarray) -> float:
        rate, capacity = math.exp(logs[0]), math.exp(logs[1])
        biomass = [capacity]
        for taken in catch[:-1]:
            stock = biomass[-1]
            biomass.append(max(stock + rate * stock * (1 - stock / capacity) - taken, 1e-6))
        return len(catch) / 2 * math.log(np.var(log_index - np.log(biomass)))

    best = np.log([fit.estimates["r"].value, fit.estimates["K"].value])
    random = np.random.default_rng(0)
    for _ in range(count):
        resample = random.normal(np.log(index.fitted.value), index.error.value)
        minimize(nll, best, args=(resample,), method="Nelder-Mead")


def fitted(series: Series, method: str, **options: object) -> Assessment:
    """With its estimates, which are otherwise worked out only when asked for."""
    fit = assess(series, method=method, resilience="medium", **options)
    fit.as_dict()
    return fit


def whole_report(series: Series, method: str = "auto") -> None:
    Review.of(fitted(series, method), Settings()).as_dict()


def speed(series: Series, **priors: object) -> None:
    ours = seconds(partial(fitted, series, "observation"))
    plain = seconds(partial(plain_bootstrap, fitted(series, "observation"), 1000), repeats=1)
    row("observation: fit and 1,000 bootstraps", f"{ours:.3f} s", "0.3 s", ours <= 0.3)
    ratio = plain / ours
    row(f"  against a SciPy loop ({plain:.1f} s)", f"{ratio:.0f} times", "30 times", ratio >= 30)
    posterior = partial(fitted, series, "state-space", **priors, **reference.CLASSIC)
    taken, effective = seconds(posterior), posterior().convergence.least_effective
    met = taken <= 2 and effective >= 1000
    row(f"state-space: {effective:,.0f} effective draws", f"{taken:.2f} s", "1,000 in 2 s", met)
    taken = seconds(partial(fitted, series, "catch-only"))
    row("catch-only", f"{taken:.3f} s", "0.5 s", taken <= 0.5)
    taken = seconds(partial(whole_report, series), repeats=1)
    row("state-space: fit, peels, hindcast and projections", f"{taken:.1f} s")


def against_the_classic_fit(every: list[Series]) -> None:
    """A default assessment with its checks and advice, over the same under the simpler model."""

    def review(series: Series, **options: str) -> object:
        return Review.of(assess(series, **options), Settings()).as_dict()

    default, classic = (
        sum(seconds(partial(review, series, **options), repeats=1) for series in every)
        for options in ({}, reference.CLASSIC)
    )
    label = f"default with checks, over unfished Schaefer ({classic / len(every):.1f} s)"
    row(label, f"{default / classic:.2f} times", "1.5 times", default <= 1.5 * classic)


def scaling(method: str) -> None:
    """From one simulated stock of 25 years, fished a little beyond Fmsy, with 1,000 draws."""

    def work(years: int = 25, draws: int = 1000, stocks: int = 1) -> None:
        for _ in range(stocks):
            process_sd = 0.0 if method == "observation" else 0.05
            stock = simulate(years=years, peak=1.2, final=0.6, process_sd=process_sd)
            fitted(stock.series, method, draws=draws)

    base_time, base_memory = seconds(work), peak_bytes(work)
    for name, size in (("years", 250), ("draws", 10_000), ("stocks", 10)):
        larger = partial(work, **{name: size})
        slower, bigger = seconds(larger, 2) / base_time, peak_bytes(larger) / base_memory
        measured, met = f"×{slower:.1f}, ×{bigger:.1f}", max(slower, bigger) <= LINEAR
        row(f"{method}: time, memory at ten times the {name}", measured, f"×{LINEAR}", met)


def resident_megabytes(series: Series) -> float:
    """The process's peak after every method's whole report. Meant for a fresh process."""
    for method in METHODS:
        whole_report(series, method)
    return peak_megabytes()


def main() -> None:
    if reference.FOLDER.is_dir():
        print("On South Atlantic albacore, with Meyer and Millar's priors for the posterior.")
        series, priors = reference.stock("albacore"), {"priors": reference.MEYER_MILLAR}
    else:
        print("No reference folder: on a simulated stock of 23 years in place of albacore.")
        series, priors = simulate(years=23, process_sd=0.0, observation_sd=0.1).series, {}
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        megabytes = pool.submit(resident_megabytes, series).result()
    row("one stock: peak memory of the process", f"{megabytes:.0f} MB", "500 MB", megabytes < 500)
    speed(series, **priors)
    real = real_stocks.stocks()[::20] if reference.FOLDER.is_dir() else ()
    against_the_classic_fit([series, simulate().series, *(stock.series for stock in real)])
    for method in METHODS:
        scaling(method)


if __name__ == "__main__":
    main()
