"""The catch-only method against the assessed status of the RAM Legacy stocks.

The default prior on depletion is a regression on these same stocks, so the score is
cross-validated: each stock is assessed with coefficients fitted without its whole species.
"""

from dataclasses import astuple, dataclass
from functools import cache
from itertools import groupby

import numpy as np

from benchmarks import reference
from benchmarks.report import row
from fishcore.assessment import Assessment
from fishcore.assessment.methods import catch_only
from fishcore.assessment.methods.catch_only import fit_catch_only
from fishcore.assessment.options import Options
from fishcore.inputs.priors import Priors
from fishcore.inputs.series import Series
from fishcore.models.arrays import Array

_TRAINING_YEARS = 10
_SHORTEST = 10


@dataclass(frozen=True)
class Assessed:
    """A stock up to its last year with an assessed B/Bmsy, which is `status[-1]`."""

    series: Series
    species: str
    priors: Priors
    status: Array


def assessed_stocks() -> list[Assessed]:
    stocks = []
    for name, group in groupby(reference.rows("ram_catch_status"), lambda row: row["stock_id"]):
        rows = list(group)
        keys = ("year", "catch_tonnes", "b_over_bmsy")
        table = np.array([[float(row[key] or "nan") for row in rows] for key in keys])
        years, catch, status = table[:, : np.flatnonzero(np.isfinite(table[2]))[-1] + 1]
        priors = Priors(resilience=rows[0]["resilience"] or None)
        series = Series(name, years.astype(np.int64), catch)
        stocks.append(Assessed(series, rows[0]["species"], priors, status))
    return stocks


def examples(stock: Assessed) -> Array:
    """A row for each of the last ten years: the features of the catch so far, and ln(B/Bmsy)."""
    length = len(stock.status)
    ends = range(max(min(_SHORTEST, length), length - _TRAINING_YEARS + 1), length + 1)
    return np.array(
        [
            [*catch_only.features(stock.series.catch[:end]), np.log(stock.status[end - 1])]
            for end in ends
            if stock.status[end - 1] > 0
        ]
    )


def regression(tables: list[Array]) -> Array:
    """Least absolute deviations, by iteratively reweighted least squares."""
    table = np.vstack(tables)
    features, target, weights = table[:, :-1], table[:, -1], np.ones(len(table))
    for _ in range(100):
        weighted = features.T * weights
        coefficients = np.linalg.solve(weighted @ features, weighted @ target)
        weights = 1 / np.maximum(np.abs(target - features @ coefficients), 1e-3)
    return coefficients


@cache
def _tables() -> list[tuple[str, Array]]:
    return [(stock.species, examples(stock)) for stock in assessed_stocks()]


@cache
def without(species: str) -> Array:
    """The regression, fitted to the stocks of every other species."""
    return regression([table for own, table in _tables() if own != species])


def fitted(stock: Assessed) -> Assessment:
    options = Options("catch-only", "schaefer", "free", stock.priors, seed=0, draws=1000)
    fit = fit_catch_only(stock.series, options, without(stock.species))
    return Assessment(stock.series, options, "", (), fit)


def calibrated(stocks: list[Assessed], fits: list[Assessment]) -> None:
    """On the species that the calibration never saw, from an older release of the database."""
    seen = {row["species"] for row in reference.rows("ram_official")}
    truth, value, lower, upper = np.transpose(
        [
            (stock.status[-1], found.value, found.lower, found.upper)
            for stock, fit in zip(stocks, fits, strict=True)
            if stock.species not in seen and (found := fit.calibrated.estimates["B_over_Bmsy"])
        ]
    )
    ours, guess = np.median(np.abs(np.log([value / truth, truth])), axis=1)
    label = f"catch-only, calibrated, {len(truth)} stocks of unseen species"
    row(f"{label}: error", f"{ours:.3f}", f"{guess:.3f}", ours <= guess)
    row(f"{label}: coverage", f"{np.mean((lower <= truth) & (truth <= upper)):.0%}")


def main() -> None:
    stocks = assessed_stocks()
    fits = list(map(fitted, stocks))
    median, lower, upper = np.transpose([astuple(fit.estimates["B_over_Bmsy"]) for fit in fits])
    truth = np.array([stock.status[-1] for stock in stocks])
    errors = np.abs(np.log([median / truth, 1 / truth]))
    ours, constant = np.median(errors, axis=1)
    resampled = np.random.default_rng(0).integers(len(stocks), size=(2000, len(stocks)))
    gain = np.quantile(1 - np.divide(*np.median(errors[:, resampled], axis=2)), [0.025, 0.975])
    row(f"B/Bmsy = 1: median absolute log error, {len(stocks)} stocks", f"{constant:.3f}")
    target = 0.8 * constant
    row("catch-only: the same, cross-validated", f"{ours:.3f}", f"{target:.3f}", ours <= target)
    row("catch-only: gain on the constant, 95% interval", f"{gain[0]:.0%} to {gain[1]:.0%}")
    means = errors.mean(axis=1)
    row("catch-only and the constant: mean absolute log error", f"{means[0]:.3f}, {means[1]:.3f}")
    row("catch-only: right side of Bmsy", f"{np.mean((median < 1) == (truth < 1)):.0%}")
    row("catch-only: coverage of B/Bmsy", f"{np.mean((lower <= truth) & (truth <= upper)):.0%}")
    row("stocks above twice Bmsy, which is K under Schaefer", f"{np.mean(truth > 2):.0%}")
    refitted = regression([table for _, table in _tables()])
    gap = np.abs(refitted - catch_only.COEFFICIENTS).max()
    row("catch-only: shipped coefficients against a refit", f"{gap:.4f}", "0.001", gap < 0.001)
    calibrated(stocks, fits)


if __name__ == "__main__":
    main()
