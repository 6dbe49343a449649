"""A user's units, and the name of the lever that their harvest law offers."""

from dataclasses import dataclass

from fishcore.inputs.fishery import FisheryFile
from fishcore.wording import counted, number

_ENGLISH = ("hour", "day", "week", "month", "quarter", "season", "year", "decade", "generation")


@dataclass(frozen=True)
class Terms:
    stock: str
    period: str
    """One unit of time, as in "per year"."""
    periods: str
    lever: str
    """The key of the first parameter of the harvest law, to which the catch is proportional."""

    @classmethod
    def of(cls, file: FisheryFile) -> "Terms":
        time, lever = file.units.time, next(iter(file.harvest.arguments), "effort")
        singular = time.lower().removesuffix("s")
        if singular in _ENGLISH:
            return cls(file.units.stock, singular, f"{singular}s", lever)
        return cls(file.units.stock, time, time, lever)

    @property
    def rate(self) -> str:
        return f"per {self.period}"

    @property
    def catch(self) -> str:
        return f"{self.stock} per {self.period}"

    @property
    def lever_unit(self) -> str:
        return self.rate if self.lever == "effort" else self.catch

    def amount(self, stock: float) -> str:
        return f"{number(stock)} {self.stock}"

    def setting(self, lever: float) -> str:
        return f"{number(lever)} {self.lever_unit}"

    def span(self, time: float) -> str:
        return counted(time, self.period, self.periods)
