"""The building blocks of a TOML file's schema."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Number = Annotated[float, Field(strict=True)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Whole = Annotated[int, Field(strict=True, ge=0)]
Count = Annotated[int, Field(strict=True, ge=1)]
Text = Annotated[str, Field(strict=True, min_length=1)]


class Record(BaseModel):
    """A TOML table: frozen, finite, and with no keys but its own."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Versioned(Record):
    """The top of a file that users keep. Without a `format` key it is format 1."""

    format: Literal[1] = 1


class ConflictError(ValueError):
    """Raised by a record's validator when `key` does not agree with the record's other keys."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


@dataclass(frozen=True)
class About:
    """What a parameter means, for its row in a page's table. `symbol` is TeX.

    growth_rate: Annotated[Positive, About("Intrinsic growth rate", "per year", "r")]
    """

    meaning: str
    unit: str = ""
    symbol: str = ""


@dataclass(frozen=True)
class Setting:
    """One value of a file, under its dotted key."""

    key: str
    value: object
    about: About | None


def settings(record: Record, prefix: str = "") -> Iterator[Setting]:
    """Every value in `record` and in the tables below it, in the schema's order."""
    for name, field in type(record).model_fields.items():
        about = next((note for note in field.metadata if isinstance(note, About)), None)
        yield from _flatten(prefix + name, getattr(record, name), about)


def _flatten(key: str, value: object, about: About | None) -> Iterator[Setting]:
    if isinstance(value, Record):
        yield from settings(value, f"{key}.")
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from _flatten(f"{key}.{name}", item, about)
    elif isinstance(value, tuple) and value and isinstance(value[0], Record):
        for position, item in enumerate(value, start=1):
            yield from _flatten(f"{key}[{position}]", item, about)
    else:
        yield Setting(key, value, about)
