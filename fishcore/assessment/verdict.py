"""Whether a stock is overfished or being fished too hard, where the record lets us say."""

from dataclasses import dataclass
from typing import Literal

Call = Literal["likely", "unlikely", "unknown"]

MOST_DOUBT = 0.3
"""A status is called only if its calibrated chance is within this of zero or of one."""

LEAST_RIGHT = 0.8
FEWEST_CALLS = 10
"""Such calls must have been right this often on real stocks, and made this many times."""


@dataclass(frozen=True)
class Verdict:
    """For the last catch year. Overfished is B below Bmsy, and overfishing is F above Fmsy."""

    overfished: Call = "unknown"
    overfishing: Call = "unknown"


def leaning(chance: float) -> Call:
    """The call that a chance suggests, whatever the record of such calls."""
    if chance <= MOST_DOUBT:
        return "unlikely"
    return "likely" if chance >= 1 - MOST_DOUBT else "unknown"


@dataclass(frozen=True)
class Calls:
    """Of the `stocks` with an official ratio, how many had its side of 1 called, and rightly.

    `likely` counts those of the calls that said the stock was in trouble.
    """

    stocks: int = 0
    made: int = 0
    right: int = 0
    likely: int = 0

    @property
    def proven(self) -> bool:
        return self.made >= FEWEST_CALLS and self.right >= LEAST_RIGHT * self.made

    def call(self, chance: float) -> Call:
        """The call for a chance, or "unknown" if such calls have not proved themselves."""
        return leaning(chance) if self.proven else "unknown"
