"""Real stocks and other programs' results, from the optional reference folder.

The tests read them through this module too.
"""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

from fishcore.inputs.priors import Prior, Priors
from fishcore.inputs.series import Index, Series

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "stocks"

CLASSIC = {"model": "schaefer", "start": "unfished"}
"""The model of the published fits, and of the simulations."""

MEYER_MILLAR = Priors(
    growth_rate=Prior(median=np.exp(-1.38), log_sd=3.845**-0.5, lower=0.01, upper=1.2),
    carrying_capacity=Prior(median=np.exp(5.042905), log_sd=3.7603664**-0.5, lower=10, upper=1000),
    catchability=Prior(shape=0.001, scale=0.001, lower=0.01, upper=2),
    process_variance=Prior(shape=3.785518, scale=0.010223),
    observation_variance=Prior(shape=1.708603, scale=0.008613854),
)
"""Meyer and Millar's (1999) priors for South Atlantic albacore, in thousands of tonnes."""


def rows(name: str) -> list[dict[str, str]]:
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def stock(name: str) -> Series:
    table = rows(name)
    columns = {key: np.array([float(row[key] or "nan") for row in table]) for key in table[0]}
    indices = tuple(
        Index(key, values, columns.get(key.replace("index", "se")))
        for key, values in columns.items()
        if key.startswith("index")
    )
    return Series(name, columns["year"].astype(np.int64), columns["catch"], indices)


def results() -> dict[tuple[str, str], dict[str, float]]:
    """Each quantity, by data set and model."""
    found: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for row in rows("reference"):
        found[row["dataset"], row["model"]][row["quantity"]] = float(row["value"] or "nan")
    return dict(found)


def optima() -> list[tuple[str, str, str, dict[str, float]]]:
    """The observation-error fits with a start-of-year index: data set, model, start and values."""
    models = {"schaefer": "schaefer", "fox": "fox", "pt": "pella-tomlinson"}
    starts = {"B1eqK": "unfished", "B1free": "free"}
    named = {f"obs_{m}_{s}": (models[m], starts[s]) for m in models for s in starts}
    return [
        (name, *named[key], values) for (name, key), values in results().items() if key in named
    ]
