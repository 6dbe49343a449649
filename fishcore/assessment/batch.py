"""Every stock of a file, side by side on the machine's cores."""

import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from dataclasses import asdict, dataclass
from multiprocessing import get_context
from typing import Any

from fishcore.assessment.intervals import Estimate
from fishcore.assessment.projection import kobe
from fishcore.assessment.review import Failure, assess_as_set
from fishcore.cores import cores
from fishcore.errors import InputError
from fishcore.inputs.series import Series
from fishcore.inputs.stocks.settings import Settings
from fishcore.inputs.stocks.stock_file import StockFile


@dataclass(frozen=True)
class Summary:
    """What is kept of one stock's assessment. It has no draws, so thousands fit in memory."""

    stock: str
    method: str
    status: str
    warnings: tuple[str, ...]
    estimates: dict[str, Estimate]
    notes: tuple[str, ...]
    """On how the stock was read."""
    record: dict[str, Any]
    """As `Assessment.as_dict` gives it."""

    @classmethod
    def of_failure(cls, failure: Failure) -> "Summary":
        cause = (failure.cause,)
        return cls(failure.stock, failure.method, "failed", cause, {}, (), failure.as_dict())


def assess_all(
    stocks: StockFile,
    jobs: int | None = None,
    progress: Callable[[Summary], None] = lambda _: None,
) -> list[Summary]:
    """A summary of each stock, in the file's order. It is the same whatever `jobs` is."""
    done = {}
    for summary in _as_finished(stocks, jobs or cores()):
        done[summary.stock] = summary
        progress(summary)
    return [done[name] for name in stocks.names]


def _as_finished(stocks: StockFile, jobs: int) -> Iterator[Summary]:
    settings, readable = stocks.settings, []
    for name in stocks.names:
        try:
            readable.append(stocks.series(name))
        except InputError as error:
            yield Summary.of_failure(Failure.of(name, settings, error))
    if min(jobs, len(readable)) > 1:
        yield from _in_processes(readable, settings, min(jobs, len(readable)))
    else:
        yield from (_summary(series, settings) for series in readable)


def _in_processes(every: list[Series], settings: Settings, jobs: int) -> Iterator[Summary]:
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # The cores are taken already.
        os.environ.setdefault(variable, "1")
    leave_interrupts_to_parent = (signal.SIGINT, signal.SIG_IGN)
    pool = ProcessPoolExecutor(
        jobs, get_context("spawn"), signal.signal, leave_interrupts_to_parent
    )
    try:
        futures = {pool.submit(_summary, series, settings): series for series in every}
        for future in as_completed(futures):
            try:
                yield future.result()
            except BrokenExecutor:  # A worker was killed, so the rest are done here.
                yield _summary(futures[future], settings)
    finally:
        pool.shutdown(cancel_futures=True)


def _summary(series: Series, settings: Settings) -> Summary:
    try:
        fit = assess_as_set(series, settings)
        record = fit.as_dict() | {"kobe": asdict(kobe(fit))}
    except Exception as error:  # Not even a fault of ours in one stock may cost the others.
        return Summary.of_failure(Failure.of(series.name, settings, error))
    return Summary(
        series.name, fit.method, fit.status, fit.warnings, fit.estimates, series.notes, record
    )
