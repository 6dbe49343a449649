"""The schema of a file in data/fisheries/, which docs/fisheries.md describes."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, Field, model_validator

from fishcore.inputs.magnitudes import (
    Capacity,
    Catch,
    Duration,
    Effort,
    GrowthRate,
    check_below_capacity,
    check_scale,
)
from fishcore.inputs.risk import RiskSettings
from fishcore.inputs.schema import ConflictError, NonNegative, Positive, Record, Text, Versioned
from fishcore.models import growth, harvest
from fishcore.wording import listed


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("is blank")
    return " ".join(text.split())


Words = Annotated[Text, AfterValidator(_not_blank)]


@dataclass(frozen=True)
class Law:
    """A law of `fishcore.models`, and the keys that give its arguments, in order."""

    make: Callable[..., Any]
    keys: tuple[str, ...] = ()


class LawTable(Record):
    """A table that names a law, and has exactly the keys of that law."""

    laws: ClassVar[Mapping[str, Law]]
    law: Annotated[Words, AfterValidator(lambda name: re.sub("[ _–]", "-", name.lower()))]

    @property
    def arguments(self) -> dict[str, float]:
        return {key: getattr(self, key) for key in self.laws[self.law].keys}

    def build(self) -> Any:
        return self.laws[self.law].make(*self.arguments.values())

    @model_validator(mode="after")
    def _has_the_keys_of_its_law(self) -> Self:
        if self.law not in self.laws:
            choices = listed((f'"{name}"' for name in self.laws), "or")
            meant = get_close_matches(self.law, self.laws, 1)
            hint = "".join(f'; did you mean "{name}"?' for name in meant)
            raise ConflictError("law", f"must be {choices} (found {self.law!r:.60}){hint}")
        keys = self.laws[self.law].keys
        takes = f'the law "{self.law}" takes {listed(keys) if keys else "no other key"}'
        for key in sorted(self.model_fields_set - {"law", *keys}):
            raise ConflictError(key, f"does not belong here; {takes}")
        for key, value in self.arguments.items():
            if value is None:
                raise ConflictError(key, f"is missing; {takes}")
        return self


_BOUNDED = ("growth_rate", "carrying_capacity")


class GrowthTable(LawTable):
    laws: ClassVar[Mapping[str, Law]] = {
        "logistic": Law(growth.Logistic, _BOUNDED),
        "schaefer": Law(growth.Logistic, _BOUNDED),
        "threshold": Law(growth.Threshold, (*_BOUNDED, "threshold")),
        "fox": Law(growth.Fox, _BOUNDED),
        "pella-tomlinson": Law(growth.PellaTomlinson, (*_BOUNDED, "shape")),
    }
    growth_rate: GrowthRate | None = None
    carrying_capacity: Capacity | None = None
    threshold: Positive | None = None
    shape: Annotated[Positive, Field(le=20)] | None = None

    @model_validator(mode="after")
    def _threshold_below_capacity(self) -> Self:
        if self.threshold and self.carrying_capacity:
            check_below_capacity("threshold", self.threshold, self.carrying_capacity)
        return self


class HarvestTable(LawTable):
    laws: ClassVar[Mapping[str, Law]] = {
        "none": Law(harvest.NoHarvest),
        "constant-effort": Law(harvest.ConstantEffort, ("effort",)),
        "constant-yield": Law(harvest.ConstantYield, ("quota",)),
        "sigmoid": Law(harvest.Sigmoid, ("ceiling", "saturation")),
        "hockey-stick": Law(harvest.HockeyStick, ("effort", "limit", "trigger")),
    }
    effort: Effort | None = None
    quota: Catch | None = None
    ceiling: Catch | None = None
    saturation: Positive | None = None
    limit: NonNegative | None = None
    trigger: Positive | None = None

    @model_validator(mode="after")
    def _limit_below_trigger(self) -> Self:
        if self.limit and self.trigger and self.limit >= self.trigger:
            raise ConflictError("limit", f"must be below trigger, {self.trigger:g}")
        return self


class Units(Record):
    stock: Annotated[Words, Field(max_length=30)]
    time: Annotated[Words, Field(max_length=30)]


class RiskTable(RiskSettings):
    collapse_level: Positive | None = None


class FisheryFile(Versioned):
    name: Annotated[Words, Field(max_length=200)]
    description: Words | None = None
    starts: Annotated[tuple[Positive, ...], Field(min_length=1, max_length=7)]
    duration: Duration | None = None
    units: Units
    growth: GrowthTable
    harvest: HarvestTable
    risk: RiskTable = RiskTable()

    @model_validator(mode="after")
    def _in_proportion(self) -> Self:
        capacity = self.growth.arguments["carrying_capacity"]
        for start in self.starts:
            check_scale("starts", start, capacity)
        check_scale("harvest.saturation", math.sqrt(self.harvest.saturation or 0), capacity)
        check_scale("harvest.trigger", self.harvest.trigger or 0, capacity)
        check_below_capacity("harvest.limit", self.harvest.limit or 0, capacity)
        check_below_capacity("risk.collapse_level", self.risk.collapse_level or 0, capacity)
        return self
