"""The `[risk]` table of a parameter file: how uncertain a stock is, and how much risk to accept."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fishcore.inputs.schema import About, ConflictError, Count, Number, Record, Share, Whole

_MOST_PERIODS = 10_000_000


class RiskSettings(Record):
    """An `Uncertainty` for `fishcore.dynamics.risk`, with the risk that is acceptable."""

    noise: Annotated[Share, About("Yearly shock to the stock", "log scale", r"\sigma")] = 0.1
    parameter_error: Annotated[Share, About("Error in each growth parameter", "log scale")] = 0.1
    horizon: Annotated[Count, Field(le=1000), About("Horizon", "years")] = 50
    tolerance: Annotated[Number, Field(gt=0, lt=1), About("Acceptable risk of collapse")] = 0.05
    runs: Annotated[Count, Field(ge=100, le=100_000), About("Simulated runs")] = 2000
    seed: Annotated[Whole, About("Random seed")] = 1

    @model_validator(mode="after")
    def _affordable(self) -> Self:
        if self.runs * self.horizon > _MOST_PERIODS:
            raise ConflictError("runs", f"times the horizon must be at most {_MOST_PERIODS:,}")
        return self
