"""Two naive answers for a stock's status, which a fit must beat to be worth making."""

from collections.abc import Callable, Sequence

import numpy as np

from benchmarks.real_stocks import Stock, stocks
from fishcore.inputs.series import Series


def _nothing(series: Series) -> list[float]:
    return [1.0]


def _last_index_and_catch(series: Series) -> list[float]:
    index = series.indices[0].values
    index, catch = index[np.isfinite(index)], series.catch[-1] / series.catch.max()
    return [1.0, np.log(index[-1] / index.mean()), np.log(catch + 0.01)]


FEATURES: dict[str, Callable[[Series], list[float]]] = {
    "no data": _nothing,
    "regression": _last_index_and_catch,
}


def answers(way: str, name: str, scored: Sequence[Stock]) -> list[tuple[float, float, float]]:
    """For each stock: a value, and the chances of being below the official one and below 1.

    The value is by least squares on the RAM stocks of other species, and the errors are theirs.
    """
    features, rows = FEATURES[way], []
    for stock in scored:
        others = [it for it in stocks() if it.species != stock.species and it.official[name] > 0]
        design = np.array([features(it.series) for it in others])
        logs = np.log([it.official[name] for it in others])
        slopes = np.linalg.lstsq(design, logs, rcond=None)[0]
        draws = np.exp(features(stock.series) @ slopes + logs - design @ slopes)
        rows.append((np.median(draws), np.mean(draws < stock.official[name]), np.mean(draws < 1)))
    return rows
