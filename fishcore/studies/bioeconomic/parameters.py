"""The inputs of the bioeconomic study."""

from typing import Annotated

from pydantic import Field

from fishcore.inputs.schema import About, Number, Record, Versioned
from fishcore.models.bioeconomic import OpenAccess, State
from fishcore.models.growth import Logistic

# The bounds lie far outside any fishery, and keep every product of the map finite.
Size = Annotated[Number, Field(ge=1e-12, le=1e12)]
SizeOrZero = Annotated[Number, Field(ge=0, le=1e12)]


class Start(Record):
    stock: Annotated[Size, About("Starting stock", "fish", "N_0")]
    effort: Annotated[SizeOrZero, About("Starting effort", "effort", "E_0")]
    price: Annotated[Size, About("Starting price", "money per fish", "P_0")]


class Scenarios(Record):
    other_sensitivities: Annotated[
        tuple[SizeOrZero, ...],
        Field(max_length=5),
        About("Other sensitivities to compare", "price per fish"),
    ]
    growth_rate_rise: Annotated[SizeOrZero, About("Rise in growth rate by breeding", "per step²")]
    yield_limit: Annotated[SizeOrZero, About("Limit on yield", "fish per step", "Q")]


class Parameters(Versioned):
    growth_rate: Annotated[Size, About("Intrinsic growth rate", "per step", "r")]
    carrying_capacity: Annotated[Size, About("Carrying capacity", "fish", "K")]
    catchability: Annotated[Size, About("Catchability", "per effort per step", "v")]
    reinvestment: Annotated[SizeOrZero, About("Reinvestment rate", "effort per money", "a")]
    cost: Annotated[Size, About("Cost of effort", "money per effort per step", "c")]
    market: Annotated[SizeOrZero, About("Size of the market", "fish per step", "M")]
    sensitivity: Annotated[SizeOrZero, About("Sensitivity of the price", "price per fish", "s")]
    start: Start
    scenarios: Scenarios

    @property
    def model(self) -> OpenAccess:
        """The map with these inputs, in the order of the source's program."""
        return OpenAccess(
            growth=Logistic(self.growth_rate, self.carrying_capacity),
            catchability=self.catchability,
            reinvestment=self.reinvestment,
            cost=self.cost,
            sensitivity=self.sensitivity,
            market=self.market,
        )

    @property
    def state(self) -> State:
        return State(self.start.stock, self.start.effort, self.start.price)
