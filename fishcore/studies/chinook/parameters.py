"""The schema of chinook.toml."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fishcore.inputs.schema import (
    About,
    Capacity,
    Catch,
    ConflictError,
    Duration,
    Effort,
    GrowthRate,
    NonNegative,
    Positive,
    Record,
    RiskSettings,
    Versioned,
    check_below_capacity,
    check_scale,
)

_FEWEST_STEPS, _MOST_STEPS = 4, 100_000


class Population(Record):
    growth_rate: Annotated[GrowthRate, About("Growth rate", "per year", "r")]
    carrying_capacity: Annotated[Capacity, About("Carrying capacity", "fish", "K")]
    threshold: Annotated[Positive, About("Survival threshold", "fish", "T")]

    @model_validator(mode="after")
    def _threshold_below_capacity(self) -> Self:
        check_below_capacity("threshold", self.threshold, self.carrying_capacity)
        return self


class Salmon(Population):
    initial_stock: Annotated[NonNegative, About("Stock at the start", "fish", "y_0")]
    historical_effort: Annotated[Effort, About("Earliest recorded effort", "per year", "E")]
    duration: Annotated[Duration, About("Length of a run", "years")]
    euler_step: Annotated[Positive, About("Step of Euler's method", "years", r"\Delta t")]

    @model_validator(mode="after")
    def _in_proportion(self) -> Self:
        check_scale("initial_stock", self.initial_stock, self.carrying_capacity)
        if not _FEWEST_STEPS <= self.duration / self.euler_step <= _MOST_STEPS:
            raise ConflictError(
                "euler_step",
                f"must divide the duration into {_FEWEST_STEPS} to {_MOST_STEPS:,} steps",
            )
        return self


class Example(Population):
    starts: Annotated[
        tuple[NonNegative, ...],
        Field(min_length=1, max_length=7),
        About("Stocks at the start", "fish", "y_0"),
    ]
    effort: Annotated[Effort, About("Moderate effort", "per year", "E")]
    heavy_effort: Annotated[Effort, About("Heavy effort", "per year", "E")]
    duration: Annotated[Duration, About("Length of a run", "years")]

    @model_validator(mode="after")
    def _in_proportion(self) -> Self:
        for start in self.starts:
            check_scale("starts", start, self.carrying_capacity)
        return self


class HatcherySupply(Record):
    supply: Annotated[Catch, About("Fish from the hatchery", "per year", "s")] = 250


class Parameters(Versioned):
    salmon: Salmon
    example: Example
    hatchery: HatcherySupply = HatcherySupply()
    risk: RiskSettings = RiskSettings()
