"""The `[risk]` table of a parameter file: how uncertain a stock is, and how much risk to accept."""

from typing import Annotated

from pydantic import Field

from fishcore.inputs.schema import About, Count, Number, Record, Share, Whole


class RiskSettings(Record):
    """An `Uncertainty` for `fishcore.dynamics.risk`, with the risk that is acceptable."""

    noise: Annotated[Share, About("Yearly shock to the stock", "log scale", r"\sigma")] = 0.1
    parameter_error: Annotated[Share, About("Error in each growth parameter", "log scale")] = 0.1
    horizon: Annotated[Count, Field(le=1000), About("Horizon", "years")] = 50
    tolerance: Annotated[Number, Field(gt=0, lt=1), About("Acceptable risk of collapse")] = 0.05
    runs: Annotated[Count, Field(ge=100, le=100_000), About("Simulated runs")] = 2000
    seed: Annotated[Whole, About("Random seed")] = 1
