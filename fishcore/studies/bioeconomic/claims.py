"""The names that the claims about "Fish Population Dynamics" compute with."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fishcore.dynamics.regimes import long_run
from fishcore.inputs import toml
from fishcore.models.arrays import Array, Values
from fishcore.models.bioeconomic import OpenAccess, State
from fishcore.models.growth import Logistic
from fishcore.studies.bioeconomic import Study
from fishcore.studies.bioeconomic.model import (
    FAST_RATE,
    FINEST,
    SHRINK,
    SOURCE_TEST,
    STEPS,
    STRIDES,
    Recurrence,
    critical_rate,
    lever_settings,
    picked,
    zero_from,
)
from fishcore.studies.bioeconomic.parameters import Parameters


@dataclass(frozen=True)
class _WholeNumberStart(Logistic):
    """Python 2 divides the whole number `start` by a whole capacity without a remainder."""

    start: float

    def __call__(self, stock: Values) -> Values:
        uncrowded = self.rate * stock * (1 - stock // self.carrying_capacity)
        return np.where(stock == self.start, uncrowded, super().__call__(stock))


@dataclass(frozen=True)
class _AbsoluteRecurrence(Recurrence):
    def band(self, values: Array) -> tuple[Array, Array]:
        living = np.where(values > 0, values, np.nan)
        return living - self.tolerance, living + self.tolerance


@dataclass(frozen=True)
class Claims:
    root: Path

    @cached_property
    def published(self) -> Parameters:
        return toml.load(self.root / "data/published/bioeconomic.toml", Parameters)

    @cached_property
    def study(self) -> Study:
        return Study(self.published)

    @property
    def model(self) -> OpenAccess:
        return self.published.model

    @property
    def start(self) -> State:
        return self.published.state

    @property
    def test(self) -> Recurrence:
        return SOURCE_TEST

    @property
    def fast_rate(self) -> float:
        return FAST_RATE

    @property
    def search(self) -> list[float]:
        """The first stride, what shrinks it, and the finest."""
        return [float(STRIDES[0]), SHRINK, FINEST]

    def at_start(self, formula: Any) -> float:
        """A printed formula's value in the first step."""
        model, start = self.model, self.start
        values = {
            **{"N_t": start.stock, "E_t": start.effort, "P": start.price},
            **{"a": model.reinvestment, "v": model.catchability, "c": model.cost},
            **{"sensitivity": model.sensitivity, "market": model.market},
            "yield": model.step(start).catch,
        }
        return float(formula.subs({letter: values[letter.name] for letter in formula.free_symbols}))

    def run_at(self, sensitivity: float) -> State:
        return self.study.as_published.runs[sensitivity]

    def zero_from(self, path: Array) -> int | None:
        return zero_from(path)

    def settings(self, lever: str) -> Array:
        return lever_settings(self.model, lever)

    def critical_rate(self, model: OpenAccess, test: Recurrence = SOURCE_TEST) -> float | None:
        return critical_rate(model, self.start, test)

    def rates_against(self, lever: str) -> Array:
        return np.nan_to_num(self.study.as_published.critical_rates(lever), nan=-1.0)

    def passes(self, rate: float) -> bool:
        return bool(SOURCE_TEST.passes(self.model.with_growth_rate(rate), self.start))

    def model_end(self, rate: float) -> State:
        return picked(self.model.with_growth_rate(rate).run(self.start, STEPS), -1)

    def exponent(self, model: OpenAccess, start: State) -> float:
        return float(long_run(model, start).exponent)

    def with_whole_numbers(self, model: OpenAccess) -> OpenAccess:
        growth = _WholeNumberStart(**vars(model.growth), start=self.start.stock)
        return replace(model, growth=growth)

    def fixed_effort_rate_within(self, fish: float) -> float | None:
        """The search with effort fixed, had states to agree within a number of fish."""
        return self.critical_rate(self.study.robustness.fixed_effort, _AbsoluteRecurrence(fish))

    @cached_property
    def effort_correlation(self) -> float:
        sweep = self.study.effort_sweep
        return float(np.corrcoef(sweep.settings, sweep.as_published)[0, 1])

    @property
    def timid(self) -> OpenAccess:
        """The fishery at the lowest reinvestment of the source's sweep."""
        return replace(self.model, reinvestment=self.settings("reinvestment")[0])

    @cached_property
    def unreset_rate(self) -> float:
        """The search as listed, where each trial's history opens with the last trial's end."""
        inherited = np.array([self.start.stock, self.start.effort, self.start.price])

        def passes(rate: float) -> bool:
            run = self.timid.with_growth_rate(rate).run(self.start, SOURCE_TEST.last + 1)
            paths = np.array([run.stock, run.effort, run.price])
            paths[:, 0] = inherited
            stop = SOURCE_TEST.stop(State(*paths))
            inherited[:] = paths[:, stop]
            return bool(stop <= SOURCE_TEST.last)

        rate = self.published.growth_rate
        passes(rate)
        for stride in STRIDES.tolist():
            while passes(rate + stride):
                rate += stride
        return rate
