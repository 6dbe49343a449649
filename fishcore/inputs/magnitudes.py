"""Rates and stocks, within bounds far beyond any real fishery that keep the solvers accurate."""

from typing import Annotated

from pydantic import AfterValidator

from fishcore.inputs.schema import ConflictError, NonNegative, Positive

WIDEST_RATIO = 1e6
"""How many times smaller or larger than the carrying capacity another stock may be."""


def _between(least: float, most: float) -> AfterValidator:
    def check(value: float) -> float:
        if value and not least <= value <= most:
            raise ValueError(f"must be between {least:g} and {most:g} (found {value:g})")
        return value

    return AfterValidator(check)


GrowthRate = Annotated[Positive, _between(1e-6, 1e4)]
Effort = Annotated[NonNegative, _between(1e-12, 1e6)]
Duration = Annotated[Positive, _between(1e-6, 1e9)]
Capacity = Annotated[Positive, _between(1e-9, 1e18)]
Catch = Annotated[NonNegative, _between(1e-18, 1e24)]


def check_scale(key: str, stock: float, carrying_capacity: float) -> None:
    """Refuse a stock that is out of all proportion to the capacity, as in another unit."""
    if stock and not 1 / WIDEST_RATIO <= stock / carrying_capacity <= WIDEST_RATIO:
        raise ConflictError(
            key,
            f"is out of scale with carrying_capacity, by a factor of over {WIDEST_RATIO:,.0f}; "
            "are both in the same unit?",
        )


def check_below_capacity(key: str, stock: float, carrying_capacity: float) -> None:
    """Refuse a threshold or limit that leaves the stock no room above it."""
    if stock >= carrying_capacity:
        raise ConflictError(
            key, f"must be below carrying_capacity, {carrying_capacity:g} (found {stock:g})"
        )
    check_scale(key, stock, carrying_capacity)
    if stock > 0.999 * carrying_capacity:
        raise ConflictError(key, "must be at least 0.1% below carrying_capacity")
